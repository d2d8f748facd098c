#include "image/tiff/tile_costs.h"

enum {
    /* Measured: a compressed byte brings about as much work as this many plain pixels, and a tile
     * that is compressed more than UNIFORM_RATIO times is mostly one that need not be decoded. */
    PIXELS_PER_BYTE = 64,
    UNIFORM_RATIO = 600,

    /* An uncompressed file's sizes say nothing, so a little of each cell is read. */
    CELLS_PER_SAMPLE = 16, /* fewer cells than a compressed file may have */
    LEAST_SAMPLES = 16,
    SAMPLE_BYTES = 16384,
    PIXELS_PER_CHANGE = 48
};

static double pixels_of_tile(const Tiling *tiling, int32_t col, int32_t row)
{
    return (double)MIN(tiling->tile_width, tiling->width - col * tiling->tile_width) *
           MIN(tiling->tile_height, tiling->height - row * tiling->tile_height);
}

/* How often a pixel differs from the one before, in the middle of a tile. */
static double share_of_changes(const Tiling *tiling, TiffFile *file, uint32_t tile)
{
    uint8_t bytes[SAMPLE_BYTES];
    uint64_t stored = TIFFGetStrileByteCount(file->tiff, tile);
    size_t size = (size_t)MIN(stored, sizeof bytes);
    size_t bits = (size_t)tiling->packing.bits * (size_t)tiling->packing.bands;
    size_t step = (bits + 7) / 8;
    uint64_t offset = TIFFGetStrileOffset(file->tiff, tile) + (stored - size) / 2 / step * step;
    if (size < 2 * step || !tiff_file_read(file, (int64_t)offset, bytes, size))
        return 0;
    size_t changes = 0;
    for (size_t at = step; at < size; at++)
        changes += bytes[at] != bytes[at - step];
    return (double)changes / (double)size * (double)MIN(bits, 8) / 8;
}

/* `tiles` are those of one cell. */
static double cost_of_cell(const Tiling *tiling, TiffFile *file, Box tiles)
{
    bool is_plain = tiling->compression == COMPRESSION_NONE;
    int32_t middle =
        (tiles.top + tiles.bottom) / 2 * tiling->across + (tiles.left + tiles.right) / 2;
    double changes = is_plain ? share_of_changes(tiling, file, (uint32_t)middle) : 0;
    double cost = 0;
    for (int32_t row = tiles.top; row < tiles.bottom; row++)
        for (int32_t col = tiles.left; col < tiles.right; col++) {
            double pixels = pixels_of_tile(tiling, col, row);
            double bytes =
                (double)TIFFGetStrileByteCount(file->tiff, (uint32_t)(row * tiling->across + col));
            if (bytes * UNIFORM_RATIO < (double)tiling->row_bytes * tiling->tile_height)
                cost += pixels / 32;
            else
                cost += pixels +
                        (is_plain ? PIXELS_PER_CHANGE * changes * pixels : PIXELS_PER_BYTE * bytes);
        }
    return cost;
}

bool tile_costs_estimate(Source *source, const Tiling *tiling, TiffFile *file, int most,
                         Status *status)
{
    FileHeader *header = &source->header;
    int32_t group_cols = 1;
    int32_t group_rows = 1;
    if (tiling->compression == COMPRESSION_NONE)
        most = (int)MIN(MAX(most / CELLS_PER_SAMPLE, LEAST_SAMPLES),
                        1 + file->size / SAMPLE_BYTES / CELLS_PER_SAMPLE);
    for (;;) {
        header->cost_cols = (int32_t)divide_up(tiling->across, group_cols);
        header->cost_rows = (int32_t)divide_up(tiling->down, group_rows);
        if ((int64_t)header->cost_cols * header->cost_rows <= most)
            break;
        *(header->cost_cols > header->cost_rows ? &group_cols : &group_rows) *= 2;
    }
    header->cost_width = (int32_t)MIN((int64_t)group_cols * tiling->tile_width, tiling->width);
    header->cost_height = (int32_t)MIN((int64_t)group_rows * tiling->tile_height, tiling->height);
    float *cost = source->costs = memory_new(source_cost_count(source), sizeof *cost, status);
    Box all = {0, 0, tiling->across, tiling->down};
    for (int32_t row = 0; row < tiling->down && cost; row += group_rows)
        for (int32_t col = 0; col < tiling->across; col += group_cols)
            *cost++ = (float)cost_of_cell(
                tiling, file,
                box_intersect(all, (Box){col, row, col + group_cols, row + group_rows}));
    return source->costs;
}
