#include "image/colours.h"

#include "image/tiff/tiff_file.h"

/* A file of fewer bits has a shorter table, and the rest is black. */
static void copy_colours(const Image *image, TIFF *tiff, Buffer *colours, Status *status)
{
    uint16_t photometric = 0;
    uint16_t *channels[3];
    if (!TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &photometric) ||
        photometric != PHOTOMETRIC_PALETTE ||
        !TIFFGetField(tiff, TIFFTAG_COLORMAP, &channels[0], &channels[1], &channels[2]))
        return;
    size_t size = sizeof(uint16_t) << 8 * sample_bytes(image->type);
    uint16_t bits = 0;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &bits);
    if (!array_reserve(colours, 3 * size, status))
        return;
    colours->count = 3 * size;
    memset(colours->items, 0, colours->count);
    for (size_t i = 0; i < 3; i++)
        memcpy(colours->items + i * size, channels[i], MIN(size, sizeof(uint16_t) << bits));
}

bool image_read_colours(const Image *image, Buffer *colours, Status *status)
{
    if (!image->source_count || (image->type != MATHULL_UINT8 && image->type != MATHULL_UINT16))
        return true;
    const Source *source = image->sources;
    TiffFile file;
    if (tiff_file_open(&file, source->path, source->header.directory, TIFF_FILE_READ, status))
        copy_colours(image, file.tiff, colours, status);
    tiff_file_close(&file);
    return status_ok(status);
}
