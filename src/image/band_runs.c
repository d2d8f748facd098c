#include "image/band_runs.h"

enum {
    CACHE_LINE = 64,
    FEW_RUN_BYTES = 1 << 14 /* in a tile: too few to judge it by */
};

void band_runs_clear(BandRuns *band_runs)
{
    run_list_clear(&band_runs->runs);
    band_runs->starts.count = band_runs->pieces.count = band_runs->kept.count = 0;
}

/* Minus zero must not split a figure of zeros, so floats whose values count are always unpacked. */
static bool can_sift_in_place(const BandRuns *band_runs, const TilePixels *pixels)
{
    return pixels->rows.first && pixels->has_margins && packing_is_plain(pixels->packing) &&
           !(band_runs->finder.keeps_values && sample_is_float(band_runs->finder.type));
}

static const uint8_t *unpacked_row(BandRuns *band_runs, const TilePixels *pixels, size_t i)
{
    uint8_t *out = band_runs->unpacked.items + ROW_MARGIN;
    size_t width = (size_t)box_width(pixels->box);
    size_t bytes = (size_t)sample_bytes(band_runs->finder.type);
    if (pixels->rows.first) {
        unpack_row(pixels->packing, pixels->rows.first + i * pixels->rows.stride, band_runs->band,
                   pixels->skipped, width, out);
        return out;
    }
    for (size_t col = 0; col < width; col++)
        sample_store(out + col * bytes, (int)bytes, band_runs->fill);
    return out;
}

static size_t row_bytes(const BandRuns *band_runs, Run cols)
{
    return (size_t)(cols.end - cols.start) * (size_t)sample_bytes(band_runs->finder.type);
}

static const uint8_t *samples_of_row(BandRuns *band_runs, const TilePixels *pixels, size_t i)
{
    if (!can_sift_in_place(band_runs, pixels))
        return unpacked_row(band_runs, pixels, i);
    return pixels->rows.first + i * pixels->rows.stride +
           pixels->skipped * (size_t)sample_bytes(band_runs->finder.type);
}

/* Of the rows that were not searched, between margins. */
static bool keep_samples(BandRuns *band_runs, const TilePixels *pixels, TilePiece *piece,
                         Status *status)
{
    Buffer *kept = &band_runs->kept;
    size_t rows = (size_t)box_height(pixels->box);
    size_t size = row_bytes(band_runs, piece->cols);
    if (!array_reserve(kept, (rows - piece->searched) * size + 2 * ROW_MARGIN, status))
        return false;
    piece->kept = kept->count += ROW_MARGIN;
    for (size_t i = piece->searched; i < rows; i++, kept->count += size)
        memcpy(kept->items + kept->count, samples_of_row(band_runs, pixels, i), size);
    return true;
}

bool band_runs_find(BandRuns *band_runs, const TilePixels *pixels, Status *status)
{
    TilePiece piece = {band_runs->starts.count, pixels->rows.stride != 0,
                       .cols = {pixels->box.left, pixels->box.right}};
    size_t rows = piece.step ? (size_t)box_height(pixels->box) : 1;
    size_t size = row_bytes(band_runs, piece.cols);
    size_t run_size = sizeof(Run) + (band_runs->finder.keeps_values ? sizeof(uint64_t) : 0);
    if (!array_reserve(&band_runs->starts, rows + 1, status) ||
        (!can_sift_in_place(band_runs, pixels) &&
         !array_reserve(&band_runs->unpacked, size + 2 * ROW_MARGIN, status)))
        return false;

    size_t *starts = band_runs->starts.items + piece.first;
    size_t i = 0;
    starts[0] = band_runs->runs.runs.count;
    size_t most = band_runs->is_frugal ? size / 4 : 2 * size; /* bytes of runs for each row */
    for (; i < rows && (starts[i] - starts[0]) * run_size <= i * most + FEW_RUN_BYTES; i++) {
        if (!find_runs(&band_runs->finder, samples_of_row(band_runs, pixels, i), piece.cols,
                       &band_runs->runs, status))
            return false;
        starts[i + 1] = band_runs->runs.runs.count;
    }
    if (starts[i] == starts[0])
        return true;
    piece.searched = i;
    band_runs->starts.count += i + 1;
    return (i == rows || keep_samples(band_runs, pixels, &piece, status)) &&
           array_push(&band_runs->pieces, piece, status);
}

static RunView search_kept_row(BandRuns *band_runs, const TilePiece *piece, size_t i,
                               Status *status)
{
    size_t size = row_bytes(band_runs, piece->cols);
    const uint8_t *samples = band_runs->kept.items + piece->kept + (i - piece->searched) * size;
    for (size_t ahead = 0; ahead < size; ahead += CACHE_LINE)
        __builtin_prefetch(samples + size + ahead);
    run_list_clear(&band_runs->part);
    find_runs(&band_runs->finder, samples, piece->cols, &band_runs->part, status);
    return run_list_view(&band_runs->part);
}

static RunView runs_of_piece(BandRuns *band_runs, const TilePiece *piece, size_t i, Status *status)
{
    if (i * piece->step >= piece->searched)
        return search_kept_row(band_runs, piece, i, status);
    const size_t *starts = band_runs->starts.items + piece->first + i * piece->step;
    RunView part = run_view_part(run_list_view(&band_runs->runs), starts[0], starts[1]);
    /* The tiles' runs are too many streams for the CPU to see that the next row follows. */
    for (size_t ahead = 0; ahead < part.count; ahead += CACHE_LINE / sizeof(Run)) {
        __builtin_prefetch(part.runs + part.count + ahead);
        if (part.values)
            __builtin_prefetch(part.values + part.count + ahead);
    }
    return part;
}

RunView band_runs_row(BandRuns *band_runs, size_t i, Status *status)
{
    run_list_clear(&band_runs->row);
    for (size_t k = 0; k < band_runs->pieces.count; k++) {
        RunView part = runs_of_piece(band_runs, &band_runs->pieces.items[k], i, status);
        if (band_runs->pieces.count == 1)
            return part;
        if (part.count)
            run_list_append(&band_runs->row, part, status);
    }
    return run_list_view(&band_runs->row);
}

void band_runs_free(BandRuns *band_runs)
{
    run_list_free(&band_runs->runs);
    array_free(&band_runs->starts);
    array_free(&band_runs->pieces);
    run_list_free(&band_runs->row);
    run_list_free(&band_runs->part);
    array_free(&band_runs->unpacked);
    array_free(&band_runs->kept);
}
