#include "image/tiff/tiling.h"

#include "base/numbers.h"

#include <inttypes.h>

static int short_field(TIFF *tiff, uint32_t tag)
{
    uint16_t value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

static int64_t long_field(TIFF *tiff, uint32_t tag)
{
    uint32_t value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

static bool prepare_codec(const Tiling *tiling, TiffFile *file, Status *status)
{
    TIFF *tiff = file->tiff;
    int compression = tiling->compression;
    char what[100];
    if (!TIFFIsCODECConfigured((uint16_t)compression)) {
        const TIFFCodec *codec = TIFFFindCODEC((uint16_t)compression);
        snprintf(what, sizeof what, "this libtiff cannot decode compression %d (%s)", compression,
                 codec ? codec->name : "unknown to it");
        return tiff_file_refuse(file, what, "", status);
    }
    if (compression == COMPRESSION_SGILOG || compression == COMPRESSION_SGILOG24)
        return tiff_file_refuse(file, "its samples are LogLuv", "", status);
    if (short_field(tiff, TIFFTAG_PHOTOMETRIC) != PHOTOMETRIC_YCBCR)
        return true;
    if (compression == COMPRESSION_JPEG && !tiling->planar)
        return TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB) ||
               tiff_file_fail(file, "cannot convert its JPEG to RGB", status);
    uint16_t across = 1;
    uint16_t down = 1;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_YCBCRSUBSAMPLING, &across, &down);
    return (across == 1 && down == 1) ||
           tiff_file_refuse(file, "its samples are subsampled YCbCr", "", status);
}

static bool read_packing(Tiling *tiling, TiffFile *file, Status *status)
{
    int format = short_field(file->tiff, TIFFTAG_SAMPLEFORMAT);
    int bits = short_field(file->tiff, TIFFTAG_BITSPERSAMPLE);
    if (packing_choose(&tiling->packing, format, bits, tiling->planar ? 1 : tiling->bands))
        return true;
    if (format == SAMPLEFORMAT_COMPLEXINT || format == SAMPLEFORMAT_COMPLEXIEEEFP)
        return tiff_file_refuse(file, "its samples are complex (the line keeps the real part)",
                                "-ot Float32 ", status);
    return status_fail(status, "%s: cannot read samples of %d bits in format %d", file->path, bits,
                       format);
}

static bool read_sizes(Tiling *tiling, TiffFile *file, Status *status)
{
    TIFF *tiff = file->tiff;
    int64_t width = long_field(tiff, TIFFTAG_IMAGEWIDTH);
    int64_t height = long_field(tiff, TIFFTAG_IMAGELENGTH);
    int64_t tile_width = tiling->tiled ? long_field(tiff, TIFFTAG_TILEWIDTH) : width;
    int64_t tile_height = tiling->tiled ? long_field(tiff, TIFFTAG_TILELENGTH)
                                        : MIN(long_field(tiff, TIFFTAG_ROWSPERSTRIP), height);
    if (!width || !height || !tile_width || !tile_height || !tiling->bands)
        return tiff_file_fail(file, "the TIFF is damaged: one of its sizes is 0", status);
    if (!size_is_within_limits(width, height, file->path, status))
        return false;
    int64_t row_bytes = divide_up(tile_width * tiling->packing.bands * tiling->packing.bits, 8);
    if (MAX(tile_width, tile_height) > IMAGE_MOST_SIDE ||
        row_bytes > TILE_MOST_BYTES / (tiling->tiled ? tile_height : 1))
        return status_fail(status,
                           "%s: a %s of %" PRId64 " x %" PRId64 " pixels is past the limit of "
                           "1 GiB",
                           file->path, tiling->tiled ? "tile" : "row", tile_width,
                           tiling->tiled ? tile_height : 1);
    tiling->width = (int32_t)width;
    tiling->height = (int32_t)height;
    tiling->tile_width = (int32_t)tile_width;
    tiling->tile_height = (int32_t)tile_height;
    tiling->across = (int32_t)divide_up(width, tile_width);
    tiling->down = (int32_t)divide_up(height, tile_height);
    tiling->row_bytes = (size_t)row_bytes;
    return true;
}

bool tiling_read(Tiling *tiling, TiffFile *file, Status *status)
{
    TIFF *tiff = file->tiff;
    *tiling = (Tiling){.bands = short_field(tiff, TIFFTAG_SAMPLESPERPIXEL),
                       .compression = short_field(tiff, TIFFTAG_COMPRESSION),
                       .tiled = TIFFIsTiled(tiff)};
    tiling->planar =
        tiling->bands > 1 && short_field(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    if (!read_packing(tiling, file, status) || !prepare_codec(tiling, file, status) ||
        !read_sizes(tiling, file, status))
        return false;
    if (long_field(tiff, TIFFTAG_IMAGEDEPTH) > 1)
        return tiff_file_fail(file, "a volume, not an image", status);
    uint64_t row_bytes = tiling->tiled ? TIFFTileRowSize64(tiff) : TIFFScanlineSize64(tiff);
    return row_bytes == tiling->row_bytes ||
           tiff_file_fail(file, "the TIFF is damaged: its sizes disagree", status);
}
