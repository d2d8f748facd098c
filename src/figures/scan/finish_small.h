/* Most figures are a few pixels, and go from their slots straight into records. It is inlined into
 * row_passes.h, so that it uses the same vector instructions. */
#ifndef FIGURES_SCAN_FINISH_SMALL_H
#define FIGURES_SCAN_FINISH_SMALL_H

#include "figures/scan/scanner.h"

ALWAYS_INLINE bool finish_if_known(Scanner *scanner, Slot slot)
{
    OpenFigures *open = &scanner->open;
    const OpenFigure *figure = &open->figures[slot];
    const RecentSums *sums = &open->sums[slot];
    Point first = key_point(figure->first);
    const HullKey *hull =
        hull_tracker_small(&scanner->hulls, slot, first, scanner->row.y - (int)first.y);
    if (!hull)
        return false;
    SmallSums small = {(int8_t)sums->pixels,
                       (int8_t)sums->runs,
                       (int8_t)sums->stacked,
                       (int8_t)(sums->runs - sums->touches),
                       (int16_t)(sums->twice_cols - 2 * (uint64_t)first.x * sums->pixels),
                       (int16_t)(sums->rows - (uint64_t)first.y * sums->pixels),
                       (uint32_t)figure->value};
    store_set_place(
        scanner->store, figure->place,
        store_add_small(scanner->store, figure->first, small, open_extras(open, slot), hull));
    open_figures_release(open, slot);
    return true;
}

/* Which figures are small is as good as random, so they are first parted without a branch. The
 * touches are no longer needed, and have room for every figure of the row above. */
ALWAYS_INLINE size_t finish_small_figures(Scanner *scanner, size_t count)
{
    const OpenFigures open = scanner->open;
    Slot *small = scanner->touches.new_runs;
    int32_t highest = scanner->hulls.wants_hulls ? scanner->row.y - SMALL_ROWS : 0;
    size_t last_place = hull_tracker_place(&scanner->hulls, scanner->row.y - 1);
    size_t others = 0;
    for (size_t i = 0; i < count; i++) {
        Slot slot = small[i - others] = open.listed[others] = open.listed[i];
        const OpenFigure *figure = &open.figures[slot];
        __builtin_prefetch(open_window(&open, slot) + last_place);
        others +=
            (open.sums[slot].pixels > SMALL_PIXELS) | (key_row(figure->first) < highest) |
            (((uint64_t)figure->earlier.pixels | ~figure->piece_id | figure->value >> 32) != 0);
    }
    for (size_t i = 0, smalls = count - others; i < smalls; i++)
        if (!finish_if_known(scanner, small[i]))
            open.listed[others++] = small[i];
    return others;
}

#endif
