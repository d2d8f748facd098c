#include "raster_out/tiff_out.h"

#include <stdio.h>

enum { DIRECTORY_ROOM = 1 << 20 }; /* generous, for all tags but the tiles' places and the CRS */

bool tiff_out_needs_big(const RasterSpec *spec, int64_t tiles, int64_t bytes)
{
    int64_t crs = spec->geotags ? (int64_t)spec->geotags->crs.count : 0;
    return bytes + tiles * 2 * (int64_t)sizeof(uint32_t) + crs + DIRECTORY_ROOM > UINT32_MAX;
}

/* A new file with one directory is never read back. */
static tmsize_t on_read(thandle_t handle, void *data, tmsize_t size)
{
    (void)handle, (void)data, (void)size;
    return 0;
}

static tmsize_t on_write(thandle_t handle, void *data, tmsize_t size)
{
    TiffOut *out = handle;
    outfile_write(out->file, (int64_t)out->position, data, (size_t)size);
    out->position += (uint64_t)size;
    out->size = MAX(out->size, out->position);
    return job_ok(out->file->job) ? size : -1;
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence)
{
    TiffOut *out = handle;
    uint64_t base = whence == SEEK_END ? out->size : whence == SEEK_CUR ? out->position : 0;
    return out->position = base + offset;
}

static toff_t on_size(thandle_t handle)
{
    return ((TiffOut *)handle)->size;
}

static int on_close(thandle_t handle)
{
    (void)handle;
    return 0;
}

static int on_error(TIFF *tiff, void *user, const char *module, const char *format, va_list details)
{
    (void)tiff, (void)module;
    const OutFile *file = user;
    char cause[STATUS_MESSAGE_SIZE / 2];
    vsnprintf(cause, sizeof cause, format, details);
    status_fail(&file->job->status, "%s: cannot write: %s", file->name, cause);
    return 1;
}

/* An error that libtiff has explained is already recorded, and stays. */
static void require(TiffOut *out, bool done)
{
    if (!done)
        status_fail(&out->file->job->status, "%s: libtiff cannot write it", out->file->name);
}

static bool set_layout(TIFF *tiff, const RasterSpec *spec)
{
    int format = sample_is_float(spec->type)    ? SAMPLEFORMAT_IEEEFP
                 : sample_is_signed(spec->type) ? SAMPLEFORMAT_INT
                                                : SAMPLEFORMAT_UINT;
    return TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, (uint32_t)spec->width) &&
           TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, (uint32_t)spec->height) &&
           TIFFSetField(tiff, TIFFTAG_TILEWIDTH, (uint32_t)spec->tile_side) &&
           TIFFSetField(tiff, TIFFTAG_TILELENGTH, (uint32_t)spec->tile_side) &&
           TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 1) &&
           TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8 * sample_bytes(spec->type)) &&
           TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, format) &&
           TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) &&
           TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) &&
           TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
}

/* libtiff 4.5 has a name for GDAL's tag, but does not know its type. */
static bool set_nodata(TIFF *tiff, const char *nodata)
{
    static const TIFFFieldInfo field = {.field_tag = TIFFTAG_GDAL_NODATA,
                                        .field_readcount = TIFF_VARIABLE,
                                        .field_writecount = TIFF_VARIABLE,
                                        .field_type = TIFF_ASCII,
                                        .field_bit = FIELD_CUSTOM,
                                        .field_oktochange = true,
                                        .field_name = "GDALNoDataValue"};
    bool known = TIFFFindField(tiff, TIFFTAG_GDAL_NODATA, TIFF_ANY);
    return (known || TIFFMergeFieldInfo(tiff, &field, 1) == 0) &&
           TIFFSetField(tiff, TIFFTAG_GDAL_NODATA, nodata);
}

void tiff_out_open(TiffOut *out, OutFile *file, const RasterSpec *spec, bool big)
{
    *out = (TiffOut){.file = file};
    if (!job_ok(file->job))
        return;
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (options) {
        TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, file);
        out->tiff = TIFFClientOpenExt(file->name, big ? "w8" : "w", out, on_read, on_write, on_seek,
                                      on_close, on_size, NULL, NULL, options);
        TIFFOpenOptionsFree(options);
    }
    require(out,
            out->tiff && set_layout(out->tiff, spec) &&
                (!spec->nodata || set_nodata(out->tiff, spec->nodata)) &&
                (!spec->geotags || geotags_write(spec->geotags, out->tiff, &file->job->status)));
}

void tiff_out_tile(TiffOut *out, uint32_t number, const void *deflated, size_t size)
{
    if (job_ok(out->file->job))
        require(out, TIFFWriteRawTile(out->tiff, number, (void *)deflated, (tmsize_t)size) >= 0);
}

void tiff_out_close(TiffOut *out)
{
    if (!out->tiff)
        return;
    if (job_ok(out->file->job))
        require(out, TIFFFlush(out->tiff));
    TIFFClose(out->tiff);
    out->tiff = NULL;
}
