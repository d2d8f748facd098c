#include "image/tiff/tiff_format.h"

#include "image/tiff/decoder.h"
#include "image/tiff/tiff_header.h"

typedef struct {
    TileReader tiles;
    Decoder decoder;
    int plane;
    Buffer mask_path;
} TiffReader;

/* A file of fewer bits has a shorter table. */
static bool read_colours(const Source *source, uint16_t *colours, size_t count, Status *status)
{
    TiffFile file;
    uint16_t photometric = 0;
    uint16_t *channels[3];
    bool has_table =
        tiff_file_open(&file, source->address, source->header.directory, TIFF_FILE_READ, status) &&
        TIFFGetField(file.tiff, TIFFTAG_PHOTOMETRIC, &photometric) &&
        photometric == PHOTOMETRIC_PALETTE &&
        TIFFGetField(file.tiff, TIFFTAG_COLORMAP, &channels[0], &channels[1], &channels[2]);
    uint16_t bits = 0;
    if (has_table)
        TIFFGetFieldDefaulted(file.tiff, TIFFTAG_BITSPERSAMPLE, &bits);
    for (size_t i = 0; i < 3 && has_table; i++)
        memcpy(colours + i * count, channels[i], MIN(count, (size_t)1 << bits) * sizeof *colours);
    tiff_file_close(&file);
    return has_table;
}

static void close_tiles(TileReader *tiles)
{
    TiffReader *reader = (TiffReader *)tiles;
    decoder_close(&reader->decoder);
    array_free(&reader->mask_path);
    free(reader);
}

static bool open_decoder(TiffReader *reader, const TileRequest *request, Status *status)
{
    const FileHeader *header = &request->source->header;
    bool is_beside = request->of_mask && header->mask_is_beside;
    if (is_beside && !tiff_mask_path(request->source, &reader->mask_path, status))
        return false;
    const char *path = is_beside ? (char *)reader->mask_path.items : request->source->address;
    const Tiling *tiling = &reader->decoder.tiling;
    return decoder_open(&reader->decoder, path,
                        request->of_mask ? header->mask_directory : header->directory, status) &&
           ((tiling->width == box_width(header->box) && tiling->height == box_height(header->box) &&
             (request->of_mask ||
              (request->band < tiling->bands && tiling->packing.type == header->type))) ||
            status_fail(status, "%s: the file changed while it was read", path));
}

static TileReader *open_tiles(const TileRequest *request, Status *status)
{
    TiffReader *reader = memory_new(1, sizeof *reader, status);
    if (!reader)
        return NULL;
    if (!open_decoder(reader, request, status)) {
        close_tiles(&reader->tiles);
        return NULL;
    }
    const Tiling *tiling = &reader->decoder.tiling;
    int band = request->band < tiling->bands ? request->band : 0; /* one mask may serve all */
    reader->decoder.file.counters = request->counters;
    reader->decoder.inflater.vector = request->vector;
    reader->plane = tiling->planar ? band : 0;
    reader->tiles = (TileReader){tiling->packing, band - reader->plane, tiling->tile_width, 0};
    return &reader->tiles;
}

static int32_t batch_end(const TileReader *tiles, int32_t row)
{
    const TiffReader *reader = (const TiffReader *)tiles;
    return decoder_batch_end(&reader->decoder, reader->plane, row);
}

static bool read_tile(TileReader *tiles, int32_t tile_col, int32_t row, DecodedRows *rows,
                      Status *status)
{
    TiffReader *reader = (TiffReader *)tiles;
    reader->decoder.wanted_cols = tiles->wanted_cols;
    return decoder_read(&reader->decoder, reader->plane, tile_col, row, rows, status);
}

static void rest(TileReader *tiles)
{
    decoder_rest(&((TiffReader *)tiles)->decoder);
}

const SourceFormat tiff_format = {tiff_read_header, read_colours, open_tiles, batch_end,
                                  read_tile,        rest,         close_tiles};
