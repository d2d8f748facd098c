#include "image/band_runs.h"

enum { CACHE_LINE = 64 };

void tap_clear(Tap *tap)
{
    run_list_clear(&tap->runs);
    tap->starts.count = tap->pieces.count = 0;
}

/* Minus zero must not split a figure of zeros, so floats whose values count are always unpacked. */
static bool can_sift_in_place(const Tap *tap, const Patch *patch)
{
    return patch->rows.first && patch->has_margins && packing_is_plain(patch->packing) &&
           !(tap->sieve.keeps_values && sample_is_float(tap->sieve.type));
}

static const uint8_t *unpacked_row(Tap *tap, const Patch *patch, size_t i)
{
    uint8_t *out = tap->unpacked.items + SIEVE_MARGIN;
    size_t width = (size_t)box_width(patch->box);
    size_t bytes = (size_t)sample_bytes(tap->sieve.type);
    if (patch->rows.first) {
        unpack_row(patch->packing, patch->rows.first + i * patch->rows.stride, tap->band,
                   patch->skipped, width, out);
        return out;
    }
    for (size_t col = 0; col < width; col++)
        sample_store(out + col * bytes, (int)bytes, tap->fill);
    return out;
}

bool tap_sift(Tap *tap, const Patch *patch, Status *status)
{
    Run cols = {patch->box.left, patch->box.right};
    size_t rows = patch->rows.stride ? (size_t)box_height(patch->box) : 1;
    size_t bytes = (size_t)sample_bytes(tap->sieve.type);
    bool in_place = can_sift_in_place(tap, patch);
    size_t room = in_place ? 0 : (size_t)box_width(patch->box) * bytes + 2 * SIEVE_MARGIN;
    if (!array_reserve(&tap->starts, rows + 1, status) ||
        (room && !array_reserve(&tap->unpacked, room, status)))
        return false;

    size_t *starts = tap->starts.items + tap->starts.count;
    starts[0] = tap->runs.runs.count;
    for (size_t i = 0; i < rows; i++) {
        const uint8_t *samples =
            in_place ? patch->rows.first + i * patch->rows.stride + patch->skipped * bytes
                     : unpacked_row(tap, patch, i);
        if (!sieve_row(&tap->sieve, samples, cols, &tap->runs, status))
            return false;
        starts[i + 1] = tap->runs.runs.count;
    }
    if (starts[rows] == starts[0])
        return true;
    Piece piece = {tap->starts.count, patch->rows.stride != 0};
    tap->starts.count += rows + 1;
    return array_push(&tap->pieces, piece, status);
}

RunView tap_row(Tap *tap, size_t i, Status *status)
{
    RunView all = run_list_view(&tap->runs);
    run_list_clear(&tap->row);
    for (size_t k = 0; k < tap->pieces.count; k++) {
        Piece piece = tap->pieces.items[k];
        const size_t *starts = tap->starts.items + piece.first + i * piece.step;
        RunView part = run_view_part(all, starts[0], starts[1]);
        if (tap->pieces.count == 1)
            return part;
        /* The tiles' runs are too many streams for the CPU to see that the next row follows. */
        for (size_t ahead = 0; ahead < part.count; ahead += CACHE_LINE / sizeof(Run)) {
            __builtin_prefetch(part.runs + part.count + ahead);
            if (part.values)
                __builtin_prefetch(part.values + part.count + ahead);
        }
        if (part.count)
            run_list_append(&tap->row, part, status);
    }
    return run_list_view(&tap->row);
}

void tap_free(Tap *tap)
{
    run_list_free(&tap->runs);
    array_free(&tap->starts);
    array_free(&tap->pieces);
    run_list_free(&tap->row);
    array_free(&tap->unpacked);
}
