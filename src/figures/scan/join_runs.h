/* Union-find for the few runs of a row that begin a figure, or join several. It is inlined into
 * row_passes.h, so that it uses the same vector instructions. `open` is a copy that stays in
 * registers, and `window_rows` a constant. */
#ifndef FIGURES_SCAN_JOIN_RUNS_H
#define FIGURES_SCAN_JOIN_RUNS_H

#include "figures/scan/scanner.h"

typedef uint64_t SumWords __attribute__((vector_size(sizeof(RecentSums)), may_alias));

ALWAYS_INLINE void begin_figures(Scanner *scanner, OpenFigures *open, size_t window_rows)
{
    const RunRow row = scanner->row;
    const int32_t *runs = scanner->touches.new_runs;
    size_t count = scanner->touches.new_count;
    Store *store = scanner->store;
    Slot *slots = scanner->here.slots;
    uint64_t *places = store->recent.items + store->recent.count;
    uint64_t first_place = store_place_count(store);
    store->recent.count += count;
    while (open->unused_count < count)
        open->unused[open->unused_count++] = (Slot)open->count++;
    open->unused_count -= count;
    const Slot *fresh = open->unused + open->unused_count;
    for (size_t i = 0; i < count; i++) {
        Slot slot = fresh[i];
        int32_t run = runs[i];
        OpenFigure *figure = &open->figures[slot];
        RowEnds *window = open->windows + (size_t)slot * window_rows;
        slots[run] = open->parents[slot] = slot;
        places[i] = place_of(PLACE_OPEN, (uint64_t)slot);
        *(SumWords *)&open->sums[slot] = (SumWords){0};
        for (size_t k = 0; k < window_rows; k++)
            window[k][0] = window[k][1] = INT32_MAX;
        figure->first = pixel_key(row.runs[run].start, row.y);
        figure->value = row.values ? row.values[run] : 0;
        figure->place = first_place + i;
        figure->piece_id = PIECE_ID_NONE;
        memcpy(figure->outermost, &(RowEnds){INT32_MAX, INT32_MAX}, sizeof(RowEnds));
        memset(figure->sides, 0, sizeof figure->sides);
        figure->earlier.pixels = 0;
    }
    for (size_t i = 0; i < count && open->extras_size; i++)
        memset(open_extras(open, fresh[i]), 0, open->extras_size);
}

ALWAYS_INLINE Slot find_root(Slot *parents, Slot slot)
{
    slot = parents[slot]; /* nearly always enough, and taken without asking */
    while (parents[slot] != slot)
        slot = parents[slot] = parents[parents[slot]];
    return slot;
}

/* What few figures have. One that began earlier has chains and earlier sums if the other does. */
__attribute__((noinline)) static void join_rare_parts(Scanner *scanner, Slot kept, Slot gone)
{
    const OpenFigures *open = &scanner->open;
    OpenFigure *into = &open->figures[kept];
    const OpenFigure *from = &open->figures[gone];
    for (int side = 0; side < 2 && from->sides[0]; side++) {
        into->outermost[side] = MIN(into->outermost[side], from->outermost[side]);
        into->sides[side] =
            chain_join(&scanner->hulls.chains, into->sides[side], from->sides[side]);
    }
    if (from->earlier.pixels)
        sums_add(&into->earlier, &from->earlier);
    into->piece_id = piece_ids_join(&scanner->store->piece_ids, into->piece_id, from->piece_id);
    if (open->extras_size)
        extras_join(scanner->request, open_extras(open, kept), open_extras(open, gone));
}

ALWAYS_INLINE void join_windows(int32_t *restrict into, const int32_t *restrict from, size_t rows)
{
    for (size_t i = 0; i < 2 * rows; i++)
        into[i] = MIN(into[i], from[i]);
}

/* The figure that began first takes the other in, whose slot is not used again within the row. */
ALWAYS_INLINE void unite(Scanner *scanner, OpenFigures *open, Slot a, Slot b, size_t window_rows)
{
    a = find_root(open->parents, a);
    b = find_root(open->parents, b);
    if (a == b)
        return;
    Slot swap = (a ^ b) & -(open->figures[a].first < open->figures[b].first);
    Slot kept = b ^ swap;
    Slot gone = a ^ swap;
    const OpenFigure *from = &open->figures[gone];
    open->parents[gone] = kept;
    open_figures_release(open, gone);
    *(SumWords *)&open->sums[kept] += *(SumWords *)&open->sums[gone];
    join_windows(open->windows[(size_t)kept * window_rows],
                 open->windows[(size_t)gone * window_rows], window_rows);
    store_set_place(scanner->store, from->place, place_of(PLACE_JOINED, open->figures[kept].place));
    if (from->sides[0] | (uint64_t)from->earlier.pixels | ~from->piece_id | open->extras_size)
        join_rare_parts(scanner, kept, gone);
}

ALWAYS_INLINE bool touches(const Scanner *scanner, size_t i, size_t k)
{
    const ScanRow *here = &scanner->here;
    const ScanRow *above = &scanner->above;
    bool is_like = above->ends[k] + scanner->reach > here->starts[i];
    for (int word = 0; word < scanner->value_words; word++)
        is_like &= here->values[word][i] == above->values[word][k];
    return is_like;
}

/* The figures above a run whose slots lie between the least and the greatest. */
ALWAYS_INLINE void join_middle_figures(Scanner *scanner, OpenFigures *open, size_t run,
                                       size_t window_rows)
{
    const ScanRow *above = &scanner->above;
    Slot most = scanner->here.slots[run];
    Slot least = scanner->touches.least_slots[run];
    int32_t beyond = scanner->here.ends[run] + scanner->reach;
    for (size_t k = (size_t)scanner->touches.nearest[run]; above->starts[k] < beyond; k++) {
        Slot slot = above->slots[k];
        if (touches(scanner, run, k) & (slot != least) & (slot != most))
            unite(scanner, open, slot, most, window_rows);
    }
}

/* Leaves every run with a slot whose parent is a root. The runs that touch more than two are put
 * aside without a branch, and seen to afterwards. */
ALWAYS_INLINE void join_figures(Scanner *scanner, OpenFigures *open, size_t window_rows)
{
    const Touches found = scanner->touches;
    const Slot *most_slots = scanner->here.slots;
    size_t first_gone = open->unused_count;
    size_t crowded = 0;
    for (size_t i = 0; i < found.joining_count; i++) {
        int32_t run = found.joining_runs[crowded] = found.joining_runs[i];
        crowded += found.counts[run] > 2;
        unite(scanner, open, found.least_slots[run], most_slots[run], window_rows);
    }
    for (size_t i = 0; i < crowded; i++)
        join_middle_figures(scanner, open, (size_t)found.joining_runs[i], window_rows);
    /* Backwards, each figure that was taken in finds its parent's parent to be a root. */
    for (size_t i = open->unused_count; i-- > first_gone;)
        open->parents[open->unused[i]] = open->parents[open->parents[open->unused[i]]];
}

ALWAYS_INLINE void begin_and_join_figures(Scanner *scanner, size_t window_rows)
{
    OpenFigures open = scanner->open;
    begin_figures(scanner, &open, window_rows);
    join_figures(scanner, &open, window_rows);
    scanner->open.count = open.count;
    scanner->open.unused_count = open.unused_count;
}

#endif
