#include "image/band_runs.h"

enum { CACHE_LINE = 64 };

void band_runs_clear(BandRuns *band_runs)
{
    run_list_clear(&band_runs->runs);
    band_runs->starts.count = band_runs->pieces.count = 0;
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

bool band_runs_find(BandRuns *band_runs, const TilePixels *pixels, Status *status)
{
    Run cols = {pixels->box.left, pixels->box.right};
    size_t rows = pixels->rows.stride ? (size_t)box_height(pixels->box) : 1;
    size_t bytes = (size_t)sample_bytes(band_runs->finder.type);
    bool in_place = can_sift_in_place(band_runs, pixels);
    size_t room = in_place ? 0 : (size_t)box_width(pixels->box) * bytes + 2 * ROW_MARGIN;
    if (!array_reserve(&band_runs->starts, rows + 1, status) ||
        (room && !array_reserve(&band_runs->unpacked, room, status)))
        return false;

    size_t *starts = band_runs->starts.items + band_runs->starts.count;
    starts[0] = band_runs->runs.runs.count;
    for (size_t i = 0; i < rows; i++) {
        const uint8_t *samples =
            in_place ? pixels->rows.first + i * pixels->rows.stride + pixels->skipped * bytes
                     : unpacked_row(band_runs, pixels, i);
        if (!find_runs(&band_runs->finder, samples, cols, &band_runs->runs, status))
            return false;
        starts[i + 1] = band_runs->runs.runs.count;
    }
    if (starts[rows] == starts[0])
        return true;
    TilePiece piece = {band_runs->starts.count, pixels->rows.stride != 0};
    band_runs->starts.count += rows + 1;
    return array_push(&band_runs->pieces, piece, status);
}

RunView band_runs_row(BandRuns *band_runs, size_t i, Status *status)
{
    RunView all = run_list_view(&band_runs->runs);
    run_list_clear(&band_runs->row);
    for (size_t k = 0; k < band_runs->pieces.count; k++) {
        TilePiece piece = band_runs->pieces.items[k];
        const size_t *starts = band_runs->starts.items + piece.first + i * piece.step;
        RunView part = run_view_part(all, starts[0], starts[1]);
        if (band_runs->pieces.count == 1)
            return part;
        /* The tiles' runs are too many streams for the CPU to see that the next row follows. */
        for (size_t ahead = 0; ahead < part.count; ahead += CACHE_LINE / sizeof(Run)) {
            __builtin_prefetch(part.runs + part.count + ahead);
            if (part.values)
                __builtin_prefetch(part.values + part.count + ahead);
        }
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
    array_free(&band_runs->unpacked);
}
