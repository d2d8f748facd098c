#include "image/tiff/decoder.h"

#include "runs/find_runs.h"

enum {
    PLAIN_RATIO = 48,        /* even PackBits makes a plain tile this much smaller */
    PLAIN_LEAST_ROWS = 8,    /* fewer decode as fast as they are looked up */
    BATCH_PIXELS = 1 << 18,  /* of a strip, so that their runs stay in the cache */
    RESIDENT_BYTES = 8 << 20 /* decoded from a mapped file before its pages are given back */
};

bool decoder_open(Decoder *decoder, const char *path, int64_t directory, Status *status)
{
    *decoder = (Decoder){.held = -1};
    TiffFile *file = &decoder->file;
    if (!tiff_file_open(file, path, directory, TIFF_FILE_READ, status) ||
        !tiling_read(&decoder->tiling, file, status) ||
        !inflater_open(&decoder->inflater, file->tiff, &decoder->tiling, status))
        return false;
    if (!tiling_has_long_strips(&decoder->tiling) || decoder->inflater.decompressor)
        return true;
    tiff_file_close(file);
    return tiff_file_open(file, path, directory, TIFF_FILE_MAPPED, status) &&
           tiling_read(&decoder->tiling, file, status);
}

/* These codecs decode whole strips only. */
static bool goes_by_rows(const Tiling *tiling)
{
    return tiling_has_long_strips(tiling) && tiling->compression != COMPRESSION_JBIG;
}

static uint32_t tile_at(const Tiling *tiling, int plane, int32_t tile_col, int32_t row)
{
    int64_t tile_row = (int64_t)plane * tiling->down + row / tiling->tile_height;
    return (uint32_t)(tile_row * tiling->across + tile_col);
}

int32_t decoder_batch_end(const Decoder *decoder, int plane, int32_t row)
{
    const Tiling *tiling = &decoder->tiling;
    int32_t end = MIN(row - row % tiling->tile_height + tiling->tile_height, tiling->height);
    if (tiling->across > 1 ||
        !TIFFGetStrileByteCount(decoder->file.tiff, tile_at(tiling, plane, 0, row)))
        return end;
    return MIN(end, row + (goes_by_rows(tiling) ? 1 : 1 + BATCH_PIXELS / tiling->tile_width));
}

static bool fail_to_decode(Decoder *decoder, uint32_t tile, Status *status)
{
    char what[64];
    snprintf(what, sizeof what, "%s %u is damaged", decoder->tiling.tiled ? "tile" : "strip", tile);
    decoder->held = -1;
    return tiff_file_fail(&decoder->file, what, status);
}

static uint8_t *pixel_memory(Decoder *decoder, Status *status)
{
    const Tiling *tiling = &decoder->tiling;
    size_t size = tiling->row_bytes * (goes_by_rows(tiling) ? 1 : (size_t)tiling->tile_height);
    if (!decoder->memory)
        decoder->memory = calloc(size + 2 * ROW_MARGIN + 64, 1);
    if (!decoder->memory) {
        tiff_file_fail(&decoder->file, "out of memory for one tile", status);
        return NULL;
    }
    return decoder->memory + ROW_MARGIN + (-(uintptr_t)decoder->memory & 63);
}

static bool decode_next_row(Decoder *decoder, int plane, uint8_t *pixels)
{
    const Tiling *tiling = &decoder->tiling;
    int32_t row = decoder->next_row;
    bool is_last = row + 1 == tiling->height || (row + 1) % tiling->tile_height == 0;
    if (decoder->inflater.decompressor)
        return inflater_continue(&decoder->inflater, pixels, 1, is_last);
    return TIFFReadScanline(decoder->file.tiff, pixels, (uint32_t)row, (uint16_t)plane) >= 0;
}

/* A compressed strip can be entered only at its start. */
static bool read_by_rows(Decoder *decoder, int plane, uint32_t strip, int32_t row,
                         DecodedRows *rows, Status *status)
{
    uint8_t *pixels = pixel_memory(decoder, status);
    if (!pixels)
        return false;
    if (decoder->held != strip || decoder->next_row > row + 1) {
        decoder->next_row = row - row % decoder->tiling.tile_height;
        decoder->held = strip;
        if (decoder->inflater.decompressor &&
            !zlib_stream_start(&decoder->inflater.stream, &decoder->file, strip, status))
            return false;
    }
    int32_t resting_rows = 1 + (int32_t)(RESIDENT_BYTES / decoder->tiling.row_bytes);
    for (; decoder->next_row <= row; decoder->next_row++) {
        if (!decode_next_row(decoder, plane, pixels) || decoder->file.complaint[0])
            return fail_to_decode(decoder, strip, status);
        if (decoder->next_row % resting_rows == 0)
            tiff_file_rest(&decoder->file);
    }
    *rows = (DecodedRows){pixels, 0};
    return true;
}

static const PlainTile *find_plain(const Decoder *decoder)
{
    const Buffer *packed = &decoder->packed;
    for (size_t i = 0; i < MIN(decoder->plain_count, DECODER_PLAIN_TILES); i++)
        if (decoder->plain[i].packed_size == packed->count &&
            memcmp(decoder->plain[i].packed, packed->items, packed->count) == 0)
            return &decoder->plain[i];
    return NULL;
}

static void remember_plain(Decoder *decoder, const uint8_t *row, Status *status)
{
    size_t packed_size = decoder->packed.count;
    size_t row_bytes = decoder->tiling.row_bytes;
    uint8_t *copy = memory_new(packed_size + row_bytes + 2 * ROW_MARGIN, 1, status);
    if (!copy)
        return;
    PlainTile *plain = &decoder->plain[decoder->plain_count++ % DECODER_PLAIN_TILES];
    free(plain->packed);
    *plain = (PlainTile){packed_size, copy, copy + packed_size + ROW_MARGIN};
    memcpy(plain->packed, decoder->packed.items, packed_size);
    memcpy(plain->row, row, row_bytes);
}

static bool read_packed(Decoder *decoder, uint32_t tile, size_t size, Status *status)
{
    decoder->packed.count = 0;
    if (!array_reserve(&decoder->packed, size, status))
        return false;
    decoder->packed.count = size;
    int64_t offset = (int64_t)TIFFGetStrileOffset(decoder->file.tiff, tile);
    return tiff_file_read(&decoder->file, offset, decoder->packed.items, size) ||
           fail_to_decode(decoder, tile, status);
}

/* A stream that libdeflate refuses may only be too long: writers pad a lone strip to a height that
 * the image does not have. */
static bool inflate_whole(Decoder *decoder, uint32_t tile, uint8_t *pixels, size_t rows,
                          Status *status)
{
    Inflater *inflater = &decoder->inflater;
    return inflater_decode(inflater, &decoder->packed, pixels, rows,
                           (size_t)decoder->tiling.tile_height) ||
           (zlib_stream_start(&inflater->stream, &decoder->file, tile, status) &&
            inflater_continue(inflater, pixels, rows, true));
}

static bool decode(Decoder *decoder, uint32_t tile, uint8_t *pixels, size_t rows, Status *status)
{
    TIFF *tiff = decoder->file.tiff;
    bool decoded;
    if (decoder->inflater.decompressor)
        decoded = inflate_whole(decoder, tile, pixels, rows, status);
    else if (decoder->tiling.tiled)
        decoded = TIFFReadEncodedTile(tiff, tile, pixels, -1) >= 0;
    else
        decoded = TIFFReadEncodedStrip(tiff, tile, pixels, -1) >= 0;
    decoder->held = tile;
    return (decoded && !decoder->file.complaint[0]) || fail_to_decode(decoder, tile, status);
}

static bool read_whole(Decoder *decoder, uint32_t tile, size_t packed_size, int32_t row,
                       DecodedRows *rows, Status *status)
{
    const Tiling *tiling = &decoder->tiling;
    uint8_t *pixels = pixel_memory(decoder, status);
    if (!pixels)
        return false;
    int32_t skipped = row % tiling->tile_height;
    *rows = (DecodedRows){pixels + (size_t)skipped * tiling->row_bytes, tiling->row_bytes};
    if (decoder->held == tile)
        return true;
    size_t height = (size_t)tiling->tile_height;
    size_t stored_rows =
        tiling->tiled ? height : MIN(height, (size_t)(tiling->height - row + skipped));
    bool may_be_plain = stored_rows == height && height >= PLAIN_LEAST_ROWS &&
                        packed_size <= tiling->row_bytes * height / PLAIN_RATIO;
    if ((may_be_plain || decoder->inflater.decompressor) &&
        !read_packed(decoder, tile, packed_size, status))
        return false;
    const PlainTile *plain = may_be_plain ? find_plain(decoder) : NULL;
    if (plain) {
        *rows = (DecodedRows){plain->row, 0};
        return true;
    }
    if (!decode(decoder, tile, pixels, stored_rows, status))
        return false;
    size_t rest = tiling->row_bytes * (height - 1);
    if (may_be_plain && memcmp(pixels, pixels + tiling->row_bytes, rest) == 0)
        remember_plain(decoder, pixels, status);
    return status_ok(status);
}

bool decoder_read(Decoder *decoder, int plane, int32_t tile_col, int32_t row, DecodedRows *rows,
                  Status *status)
{
    const Tiling *tiling = &decoder->tiling;
    uint32_t tile = tile_at(tiling, plane, tile_col, row);
    int failed = 0;
    uint64_t packed_size = TIFFGetStrileByteCountWithErr(decoder->file.tiff, tile, &failed);
    *rows = (DecodedRows){0};
    if (failed)
        return fail_to_decode(decoder, tile, status);
    if (!packed_size)
        return true;
    return goes_by_rows(tiling) ? read_by_rows(decoder, plane, tile, row, rows, status)
                                : read_whole(decoder, tile, packed_size, row, rows, status);
}

void decoder_rest(Decoder *decoder)
{
    tiff_file_rest(&decoder->file);
    if (decoder->tiling.across == 1) /* the next batch may come from the same strip */
        return;
    free(decoder->memory);
    decoder->memory = NULL;
    decoder->held = -1;
}

void decoder_close(Decoder *decoder)
{
    tiff_file_close(&decoder->file);
    inflater_close(&decoder->inflater);
    free(decoder->memory);
    array_free(&decoder->packed);
    for (size_t i = 0; i < DECODER_PLAIN_TILES; i++)
        free(decoder->plain[i].packed);
    *decoder = (Decoder){0};
}
