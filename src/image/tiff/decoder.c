#include "image/tiff/decoder.h"

#include "runs/find_runs.h"

enum {
    PLAIN_RATIO = 48,          /* even PackBits makes a plain tile this much smaller */
    PLAIN_LEAST_ROWS = 8,      /* fewer decode as fast as they are looked up */
    PAIR_MOST_BYTES = 1 << 20, /* of a tile that is worth a second buffer */
    BATCH_PIXELS = 1 << 18,    /* of a strip, so that their runs stay in the cache */
    RESIDENT_BYTES = 8 << 20   /* decoded from a mapped file before its pages are given back */
};

bool decoder_open(Decoder *decoder, const char *path, int64_t directory, Status *status)
{
    *decoder = (Decoder){.held = {-1, -1}};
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
    decoder->held[0] = -1;
    return tiff_file_fail(&decoder->file, what, status);
}

static uint8_t *pixel_memory(Decoder *decoder, int which, Status *status)
{
    const Tiling *tiling = &decoder->tiling;
    size_t size = tiling->row_bytes * (goes_by_rows(tiling) ? 1 : (size_t)tiling->tile_height);
    uint8_t **memory = &decoder->memory[which];
    if (!*memory)
        *memory = calloc(size + 2 * ROW_MARGIN + 64, 1);
    if (!*memory) {
        tiff_file_fail(&decoder->file, "out of memory for one tile", status);
        return NULL;
    }
    return *memory + ROW_MARGIN + (-(uintptr_t)*memory & 63);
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
    uint8_t *pixels = pixel_memory(decoder, 0, status);
    if (!pixels)
        return false;
    if (decoder->held[0] != strip || decoder->next_row > row + 1) {
        decoder->next_row = row - row % decoder->tiling.tile_height;
        decoder->held[0] = strip;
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
    const Buffer *packed = &decoder->packed[0];
    for (size_t i = 0; i < MIN(decoder->plain_count, DECODER_PLAIN_TILES); i++)
        if (decoder->plain[i].packed_size == packed->count &&
            memcmp(decoder->plain[i].packed, packed->items, packed->count) == 0)
            return &decoder->plain[i];
    return NULL;
}

static void remember_plain(Decoder *decoder, const uint8_t *row, Status *status)
{
    size_t packed_size = decoder->packed[0].count;
    size_t row_bytes = decoder->tiling.row_bytes;
    uint8_t *copy = memory_new(packed_size + row_bytes + 2 * ROW_MARGIN, 1, status);
    if (!copy)
        return;
    PlainTile *plain = &decoder->plain[decoder->plain_count++ % DECODER_PLAIN_TILES];
    free(plain->packed);
    *plain = (PlainTile){packed_size, copy, copy + packed_size + ROW_MARGIN};
    memcpy(plain->packed, decoder->packed[0].items, packed_size);
    memcpy(plain->row, row, row_bytes);
}

static bool read_packed(Decoder *decoder, uint32_t tile, Buffer *packed, Status *status)
{
    size_t size = TIFFGetStrileByteCount(decoder->file.tiff, tile);
    packed->count = 0;
    if (!array_reserve(packed, size, status))
        return false;
    packed->count = size;
    int64_t offset = (int64_t)TIFFGetStrileOffset(decoder->file.tiff, tile);
    return tiff_file_read(&decoder->file, offset, packed->items, size) ||
           fail_to_decode(decoder, tile, status);
}

static bool may_be_plain(const Tiling *tiling, size_t packed_size)
{
    return tiling->tile_height >= PLAIN_LEAST_ROWS &&
           packed_size <= tiling->row_bytes * (size_t)tiling->tile_height / PLAIN_RATIO;
}

static bool suits_a_pair(const Decoder *decoder, uint32_t tile)
{
    const Tiling *tiling = &decoder->tiling;
    size_t rows = (size_t)tiling->tile_height;
    size_t packed_size = TIFFGetStrileByteCount(decoder->file.tiff, tile);
    return (int32_t)(tile % (uint32_t)tiling->across) < decoder->wanted_cols && packed_size &&
           rows * tiling->row_bytes <= PAIR_MOST_BYTES && !may_be_plain(tiling, packed_size) &&
           inflater_likes_pairs(&decoder->inflater, packed_size, rows);
}

/* If this fails, each tile is still tried alone. */
static bool decode_pair(Decoder *decoder, uint32_t tile, Status *status)
{
    if ((tile + 1) % (uint32_t)decoder->tiling.across == 0 || !suits_a_pair(decoder, tile) ||
        !suits_a_pair(decoder, tile + 1))
        return false;
    uint8_t *pixels[2] = {pixel_memory(decoder, 0, status), pixel_memory(decoder, 1, status)};
    bool decoded = pixels[1] && read_packed(decoder, tile + 1, &decoder->packed[1], status) &&
                   inflater_decode_pair(&decoder->inflater, decoder->packed, pixels,
                                        (size_t)decoder->tiling.tile_height);
    decoder->held[1] = decoded ? (int64_t)tile + 1 : -1;
    return decoded;
}

static void take_second_tile(Decoder *decoder)
{
    uint8_t *first = decoder->memory[0];
    decoder->memory[0] = decoder->memory[1];
    decoder->memory[1] = first;
    decoder->held[0] = decoder->held[1];
    decoder->held[1] = -1;
}

/* A stream that libdeflate refuses may only be too long: writers pad a lone strip to a height that
 * the image does not have. */
static bool inflate_whole(Decoder *decoder, uint32_t tile, uint8_t *pixels, size_t rows,
                          Status *status)
{
    Inflater *inflater = &decoder->inflater;
    return inflater_decode(inflater, &decoder->packed[0], pixels, rows,
                           (size_t)decoder->tiling.tile_height) ||
           (zlib_stream_start(&inflater->stream, &decoder->file, tile, status) &&
            inflater_continue(inflater, pixels, rows, true));
}

static bool decode(Decoder *decoder, uint32_t tile, uint8_t *pixels, size_t rows, Status *status)
{
    TIFF *tiff = decoder->file.tiff;
    bool decoded;
    if (decoder->inflater.decompressor)
        decoded = decode_pair(decoder, tile, status) ||
                  inflate_whole(decoder, tile, pixels, rows, status);
    else if (decoder->tiling.tiled)
        decoded = TIFFReadEncodedTile(tiff, tile, pixels, -1) >= 0;
    else
        decoded = TIFFReadEncodedStrip(tiff, tile, pixels, -1) >= 0;
    decoder->held[0] = tile;
    return (decoded && !decoder->file.complaint[0]) || fail_to_decode(decoder, tile, status);
}

static bool read_whole(Decoder *decoder, uint32_t tile, size_t packed_size, int32_t row,
                       DecodedRows *rows, Status *status)
{
    const Tiling *tiling = &decoder->tiling;
    if (decoder->held[1] == tile)
        take_second_tile(decoder);
    uint8_t *pixels = pixel_memory(decoder, 0, status);
    if (!pixels)
        return false;
    int32_t skipped = row % tiling->tile_height;
    *rows = (DecodedRows){pixels + (size_t)skipped * tiling->row_bytes, tiling->row_bytes};
    if (decoder->held[0] == tile)
        return true;
    size_t height = (size_t)tiling->tile_height;
    size_t stored_rows =
        tiling->tiled ? height : MIN(height, (size_t)(tiling->height - row + skipped));
    bool is_suspect = stored_rows == height && may_be_plain(tiling, packed_size);
    if ((is_suspect || decoder->inflater.decompressor) &&
        !read_packed(decoder, tile, &decoder->packed[0], status))
        return false;
    const PlainTile *plain = is_suspect ? find_plain(decoder) : NULL;
    if (plain) {
        *rows = (DecodedRows){plain->row, 0};
        return true;
    }
    if (!decode(decoder, tile, pixels, stored_rows, status))
        return false;
    size_t rest = tiling->row_bytes * (height - 1);
    if (is_suspect && memcmp(pixels, pixels + tiling->row_bytes, rest) == 0)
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

static void drop_tiles(Decoder *decoder)
{
    for (int i = 0; i < 2; i++) {
        free(decoder->memory[i]);
        decoder->memory[i] = NULL;
        decoder->held[i] = -1;
        array_free(&decoder->packed[i]);
    }
}

void decoder_rest(Decoder *decoder)
{
    tiff_file_rest(&decoder->file);
    if (decoder->tiling.across > 1) /* or else the next batch may come from the same strip */
        drop_tiles(decoder);
}

void decoder_close(Decoder *decoder)
{
    tiff_file_close(&decoder->file);
    inflater_close(&decoder->inflater);
    drop_tiles(decoder);
    for (size_t i = 0; i < DECODER_PLAIN_TILES; i++)
        free(decoder->plain[i].packed);
    *decoder = (Decoder){0};
}
