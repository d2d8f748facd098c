/* Union-find for the few runs of a row that begin a figure, or join several. It is inlined into
 * row_passes.h, so that it uses the same vector instructions. */
#ifndef FIGURES_SCAN_JOIN_RUNS_H
#define FIGURES_SCAN_JOIN_RUNS_H

#include "base/cpu.h"
#include "figures/scan/scanner.h"
#include "runs/sample.h"

ALWAYS_INLINE Slot find_root(Slot *parents, Slot slot)
{
    slot = parents[slot]; /* nearly always enough, and taken without asking */
    while (parents[slot] != slot)
        slot = parents[slot] = parents[parents[slot]];
    return slot;
}

/* The figure that began first takes the other in. */
ALWAYS_INLINE void unite(Scanner *scanner, Slot a, Slot b)
{
    Slot *parents = scanner->parents.items;
    OpenFigure *open = scanner->open.items;
    a = find_root(parents, a);
    b = find_root(parents, b);
    if (a == b)
        return;
    Slot kept = open[a].first < open[b].first ? a : b;
    Slot gone = a ^ b ^ kept;
    OpenFigure *into = &open[kept];
    const OpenFigure *from = &open[gone];
    parents[gone] = kept;
    scanner->chosen.items[scanner->chosen.count++] = gone;
    sums_add(&into->sums, &from->sums);
    open_figure_join_hulls(&scanner->hulls, into, from);
    store_set_place(scanner->store, from->place, place_of(PLACE_JOINED, into->place));
    into->piece_id = piece_ids_join(&scanner->store->piece_ids, into->piece_id, from->piece_id);
    if (scanner->request->extras_size)
        extras_join(scanner->request, scanner_extras(scanner, kept), scanner_extras(scanner, gone));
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

/* The least and the greatest slot are known. A third can only be among more than two runs. */
ALWAYS_INLINE void join_figures(Scanner *scanner, size_t run)
{
    Slot most = (Slot)scanner->here.slots[run];
    Slot least = (Slot)scanner->touches.least_slots[run];
    unite(scanner, least, most);
    if (scanner->touches.counts[run] <= 2)
        return;
    const ScanRow *above = &scanner->above;
    int32_t beyond = scanner->here.ends[run] + scanner->reach;
    for (size_t k = (size_t)scanner->touches.nearest[run]; above->starts[k] < beyond; k++) {
        Slot slot = (Slot)above->slots[k];
        if (touches(scanner, run, k) & (slot != least) & (slot != most))
            unite(scanner, slot, most);
    }
}

ALWAYS_INLINE void begin_figure(Scanner *scanner, size_t run)
{
    const RunRow *row = &scanner->row;
    Store *store = scanner->store;
    Slot slot = scanner->unused.count ? scanner->unused.items[--scanner->unused.count]
                                      : (Slot)scanner->open.count++;
    OpenFigure *figure = &scanner->open.items[slot];
    scanner->here.slots[run] = (int32_t)slot;
    scanner->parents.items[slot] = scanner->living.items[scanner->living.count++] = slot;
    open_figure_clear_hull(figure);
    figure->sums = (Sums){0};
    figure->first = pixel_key(row->runs[run].start, row->y);
    figure->value = row->values ? row->values[run] : 0;
    figure->piece_id = PIECE_ID_NONE;
    figure->place = store_place_count(store);
    store->recent.items[store->recent.count++] = place_of(PLACE_OPEN, slot);
    if (scanner->request->extras_size)
        memset(scanner_extras(scanner, slot), 0, scanner->request->extras_size);
}

/* The bits of 64 runs, but for those past the row. */
ALWAYS_INLINE uint64_t marks_at(const uint8_t *marks, size_t first, size_t count)
{
    uint64_t bits = sample_load(marks + first / 8, 8);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    bits = __builtin_bswap64(bits);
#endif
    return count - first < 64 ? bits & ((UINT64_C(1) << (count - first)) - 1) : bits;
}

/* Leaves every run with a slot whose parent is a root. */
ALWAYS_INLINE void begin_and_join_figures(Scanner *scanner)
{
    const Touches *found = &scanner->touches;
    size_t count = scanner->here.count;
    scanner->chosen.count = 0;
    for (size_t first = 0; first < count; first += 64) {
        for (uint64_t bits = marks_at(joining_runs(found), first, count); bits; bits &= bits - 1)
            join_figures(scanner, first + (size_t)__builtin_ctzll(bits));
        for (uint64_t bits = marks_at(new_runs(found), first, count); bits; bits &= bits - 1)
            begin_figure(scanner, first + (size_t)__builtin_ctzll(bits));
    }
    /* Backwards, each figure that was taken in finds its parent's parent to be a root. */
    Slot *parents = scanner->parents.items;
    for (size_t i = scanner->chosen.count; i--;)
        parents[scanner->chosen.items[i]] = parents[parents[scanner->chosen.items[i]]];
}

#endif
