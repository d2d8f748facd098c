#include "raster_out/tiff_out.h"

#include "raster_out/tile_planes.h"

#include <stdio.h>

enum { DIRECTORY_ROOM = 1 << 20 }; /* generous, for all tags whose size is not counted */

bool tiff_out_needs_big(const RasterSpec *spec, int64_t tiles, int64_t bytes)
{
    enum { BAND_ROOM = 1 << 10, COLOURS_ROOM = 32 * 6 << 16 };
    int64_t tags = DIRECTORY_ROOM + (int64_t)spec->bands * BAND_ROOM +
                   (spec->geotags ? (int64_t)spec->geotags->crs.count : 0) +
                   (spec->colours ? COLOURS_ROOM : 0);
    return bytes + tiles * 2 * (int64_t)sizeof(uint32_t) + tags > UINT32_MAX;
}

/* The next bytes of the header or the directories, or NULL if memory is short. */
static uint8_t *take_bytes(TiffOut *out, size_t size)
{
    uint64_t start = out->position;
    out->position += size;
    if (out->position <= TIFF_OUT_FIRST_TILE)
        return out->header + start;
    Buffer *directories = &out->directories;
    size_t end = out->position - out->tiles_end;
    if (end > directories->count) {
        if (!array_reserve(directories, end - directories->count, &out->file->job->status))
            return NULL;
        memset(directories->items + directories->count, 0, end - directories->count);
        directories->count = end;
    }
    return directories->items + end - size;
}

static tmsize_t on_read(thandle_t handle, void *data, tmsize_t size)
{
    const uint8_t *bytes = take_bytes(handle, (size_t)size);
    if (bytes)
        memcpy(data, bytes, (size_t)size);
    return bytes ? size : -1;
}

static tmsize_t on_write(thandle_t handle, void *data, tmsize_t size)
{
    if (((TiffOut *)handle)->tile_offset)
        return size;
    uint8_t *bytes = take_bytes(handle, (size_t)size);
    if (bytes)
        memcpy(bytes, data, (size_t)size);
    return bytes ? size : -1;
}

static toff_t on_size(thandle_t handle)
{
    const TiffOut *out = handle;
    return out->tile_offset ? out->tile_offset : out->tiles_end + out->directories.count;
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence)
{
    TiffOut *out = handle;
    uint64_t base = whence == SEEK_END ? on_size(out) : whence == SEEK_CUR ? out->position : 0;
    return out->position = base + offset;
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

static bool set_layout(TIFF *tiff, const RasterSpec *spec, int level)
{
    int format = sample_is_float(spec->type)    ? SAMPLEFORMAT_IEEEFP
                 : sample_is_signed(spec->type) ? SAMPLEFORMAT_INT
                                                : SAMPLEFORMAT_UINT;
    return (!level || TIFFSetField(tiff, TIFFTAG_SUBFILETYPE, FILETYPE_REDUCEDIMAGE)) &&
           TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, (uint32_t)level_pixels(spec->width, level)) &&
           TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, (uint32_t)level_pixels(spec->height, level)) &&
           TIFFSetField(tiff, TIFFTAG_TILEWIDTH, (uint32_t)spec->tile_side) &&
           TIFFSetField(tiff, TIFFTAG_TILELENGTH, (uint32_t)spec->tile_side) &&
           TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, (int)spec->bands) &&
           TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8 * sample_bytes(spec->type)) &&
           TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, format) &&
           TIFFSetField(tiff, TIFFTAG_PLANARCONFIG,
                        spec->bands > 1 ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG) &&
           TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
}

static bool set_colours(TIFF *tiff, const RasterSpec *spec, Status *status)
{
    if (spec->colours) {
        size_t count = (size_t)1 << 8 * sample_bytes(spec->type);
        return TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_PALETTE) &&
               TIFFSetField(tiff, TIFFTAG_COLORMAP, spec->colours, spec->colours + count,
                            spec->colours + 2 * count);
    }
    uint16_t *unspecified = memory_new(spec->bands, sizeof *unspecified, status);
    bool done = unspecified && TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) &&
                (spec->bands == 1 ||
                 TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, (int)spec->bands - 1, unspecified));
    free(unspecified);
    return done;
}

/* libtiff 4.5 has names for GDAL's tags, but does not know their type. */
static bool set_gdal_tag(TIFF *tiff, uint32_t tag, const char *text)
{
    TIFFFieldInfo field = {.field_tag = tag,
                           .field_readcount = TIFF_VARIABLE,
                           .field_writecount = TIFF_VARIABLE,
                           .field_type = TIFF_ASCII,
                           .field_bit = FIELD_CUSTOM,
                           .field_oktochange = true,
                           .field_name = "GDAL"};
    return (TIFFFindField(tiff, tag, TIFF_ANY) || TIFFMergeFieldInfo(tiff, &field, 1) == 0) &&
           TIFFSetField(tiff, tag, text);
}

/* GDAL unescapes a name twice. */
static bool set_band_names(TIFF *tiff, const RasterSpec *spec, Status *status)
{
    Buffer xml = {0};
    buffer_append_text(&xml, "<GDALMetadata>\n", status);
    for (size_t band = 0; band < spec->bands; band++) {
        buffer_printf(&xml, status,
                      "<Item name=\"DESCRIPTION\" sample=\"%zu\" role=\"description\">", band);
        for (const char *at = spec->band_names[band]; *at; at++)
            if (strchr("<>&", *at))
                buffer_printf(&xml, status, "&amp;#%d;", *at);
            else
                buffer_append(&xml, at, 1, status);
        buffer_append_text(&xml, "</Item>\n", status);
    }
    buffer_append_text(&xml, "</GDALMetadata>\n", status);
    bool done = status_ok(status) && set_gdal_tag(tiff, TIFFTAG_GDAL_METADATA, (char *)xml.items);
    array_free(&xml);
    return done;
}

static bool set_tags(TiffOut *out)
{
    const RasterSpec *spec = out->spec;
    Status *status = &out->file->job->status;
    if (!set_layout(out->tiff, spec, out->level) || !set_colours(out->tiff, spec, status) ||
        (spec->nodata && !set_gdal_tag(out->tiff, TIFFTAG_GDAL_NODATA, spec->nodata)))
        return false;
    return out->level || ((!spec->band_names || set_band_names(out->tiff, spec, status)) &&
                          (!spec->geotags || geotags_write(spec->geotags, out->tiff, status)));
}

void tiff_out_open(TiffOut *out, OutFile *file, const RasterSpec *spec, int64_t tiles_end, bool big)
{
    *out = (TiffOut){file, spec, .tiles_end = (uint64_t)tiles_end};
    if (!job_ok(file->job))
        return;
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (options) {
        TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, file);
        out->tiff = TIFFClientOpenExt(file->name, big ? "wl8" : "wl", out, on_read, on_write,
                                      on_seek, on_close, on_size, NULL, NULL, options);
        TIFFOpenOptionsFree(options);
    }
    require(out, out->tiff && set_tags(out));
}

/* libtiff appends a tile to the file. So it is told that the file ends where the tile lies, and
 * what it writes is ignored. */
void tiff_out_tile(TiffOut *out, int64_t offset, int64_t size)
{
    if (job_ok(out->file->job) && out->next_tile == TIFFNumberOfTiles(out->tiff)) {
        out->level++;
        out->next_tile = 0;
        require(out, TIFFWriteDirectory(out->tiff) && set_tags(out));
    }
    if (!job_ok(out->file->job))
        return;
    uint32_t tile = out->next_tile++;
    out->tile_offset = (uint64_t)offset;
    require(out, TIFFWriteRawTile(out->tiff, tile, out->header, size) == size &&
                     TIFFGetStrileOffset(out->tiff, tile) == out->tile_offset);
    out->tile_offset = 0;
}

void tiff_out_close(TiffOut *out)
{
    if (!out->tiff)
        return;
    if (job_ok(out->file->job))
        require(out, TIFFWriteDirectory(out->tiff));
    TIFFClose(out->tiff);
    out->tiff = NULL;
    outfile_write(out->file, 0, out->header, sizeof out->header);
    outfile_write(out->file, (int64_t)out->tiles_end, out->directories.items,
                  out->directories.count);
    array_free(&out->directories);
}
