/* The passes over every run of a row, written once for any vector width. A file defines LANES,
 * ROW_TARGET and the three lanes_ functions that C has no operator for, and then includes this.
 *
 * Whether a run touches none, one or several above it is as good as random, and a loop that asked
 * would be mispredicted for every run. So a vector of runs is held against each run above it in
 * turn, and only the runs that begin or join figures are looked at one by one. */
#ifndef FIGURES_SCAN_ROW_PASSES_H
#define FIGURES_SCAN_ROW_PASSES_H

#include "figures/scan/join_runs.h"

typedef int32_t RunLanes __attribute__((vector_size(LANES * sizeof(int32_t))));

ROW_TARGET ALWAYS_INLINE RunLanes lanes_least(RunLanes a, RunLanes b);
ROW_TARGET ALWAYS_INLINE RunLanes lanes_most(RunLanes a, RunLanes b);
/* A bit for each lane that is negative, as a true comparison leaves it. */
ROW_TARGET ALWAYS_INLINE unsigned lanes_signs(RunLanes lanes);

ROW_TARGET ALWAYS_INLINE RunLanes lanes_load(const int32_t *at)
{
    RunLanes lanes;
    memcpy(&lanes, at, sizeof lanes);
    return lanes;
}

ROW_TARGET ALWAYS_INLINE void lanes_store(int32_t *at, RunLanes lanes)
{
    memcpy(at, &lanes, sizeof lanes);
}

ROW_TARGET ALWAYS_INLINE RunLanes lanes_all(int32_t value)
{
    return (RunLanes){0} + value;
}

ROW_TARGET static void load_row(Scanner *scanner)
{
    const RunRow row = scanner->row;
    int32_t *restrict starts = scanner->here.starts;
    int32_t *restrict ends = scanner->here.ends;
    for (size_t i = 0; i < row.count; i++) {
        starts[i] = row.runs[i].start;
        ends[i] = row.runs[i].end;
    }
    lanes_store(starts + row.count, lanes_all(SCAN_NOWHERE));
    lanes_store(ends + row.count, lanes_all(SCAN_NOWHERE));
    for (int word = 0; word < scanner->value_words; word++) {
        int32_t *restrict values = scanner->here.values[word];
        for (size_t i = 0; i < row.count; i++)
            values[i] = (int32_t)(row.values[i] >> 32 * word);
    }
    scanner->here.count = row.count;
}

/* For the runs from `i` on, and those above from `k` on. Returns the first above that lies beyond.
 * The least slot is kept as the greatest of slot ^ INT32_MAX, so that both start from zero. */
ROW_TARGET ALWAYS_INLINE size_t touch_lanes(const ScanRow *here, const ScanRow *above, size_t i,
                                            size_t k, int32_t reach, int value_words,
                                            const Touches *touches)
{
    RunLanes starts = lanes_load(here->starts + i);
    RunLanes ends = lanes_load(here->ends + i);
    RunLanes low = value_words > 0 ? lanes_load(here->values[0] + i) : starts;
    RunLanes high = value_words > 1 ? lanes_load(here->values[1] + i) : starts;
    RunLanes most = {0}, least = {0}, counts = {0}, overlaps = {0};
    int32_t beyond = here->ends[MIN(i + LANES, here->count) - 1] + reach;
    lanes_store(touches->nearest + i, lanes_all((int32_t)k));
    for (; above->starts[k] < beyond; k++) {
        RunLanes overlap = lanes_least(ends, lanes_all(above->ends[k])) -
                           lanes_most(starts, lanes_all(above->starts[k]));
        RunLanes touch = overlap > -reach;
        if (value_words > 0)
            touch &= low == above->values[0][k];
        if (value_words > 1)
            touch &= high == above->values[1][k];
        RunLanes slot = lanes_all(above->slots[k]);
        most = lanes_most(most, slot & touch);
        least = lanes_most(least, (slot ^ INT32_MAX) & touch);
        counts -= touch;
        overlaps += overlap & touch;
    }
    lanes_store(here->slots + i, most);
    lanes_store(touches->least_slots + i, least ^ INT32_MAX);
    lanes_store(touches->counts + i, counts);
    lanes_store(touches->overlaps + i, overlaps);
    new_runs(touches)[i / 8] |= (uint8_t)(lanes_signs(most == 0) << i % 8);
    joining_runs(touches)[i / 8] |= (uint8_t)(lanes_signs((least ^ INT32_MAX) < most) << i % 8);
    return k;
}

/* The last run above one vector may reach under the next. So may the one before it, where runs of
 * different values abut and corners count. */
ROW_TARGET ALWAYS_INLINE void find_touches_by(Scanner *scanner, int value_words)
{
    const ScanRow here = scanner->here;
    const ScanRow above = scanner->above;
    const Touches touches = scanner->touches;
    int32_t reach = scanner->reach;
    size_t again = value_words && reach ? 2 : 1;
    for (size_t i = 0, k = 0; i < here.count; i += LANES) {
        k = touch_lanes(&here, &above, i, k, reach, value_words, &touches);
        k -= MIN(k, again);
    }
}

ROW_TARGET __attribute__((noinline)) static void find_touches(Scanner *scanner)
{
    memset(new_runs(&scanner->touches), 0, scanner->here.count / 8 + 8);
    memset(joining_runs(&scanner->touches), 0, scanner->here.count / 8 + 8);
    if (scanner->value_words == 0)
        find_touches_by(scanner, 0);
    else if (scanner->value_words == 1)
        find_touches_by(scanner, 1);
    else
        find_touches_by(scanner, 2);
}

/* Runs `from` to `to` - 1 are all of one figure. Within a row, the counts fit 32 bits. The Euler
 * number of runs is their count less the pairs of them that touch. */
ROW_TARGET ALWAYS_INLINE void add_to_figure(OpenFigure *figure, const ScanRow *here,
                                            const Touches *touches, size_t from, size_t to,
                                            int32_t y, size_t place)
{
    uint32_t pixels = 0, stacked = 0, touching = 0;
    uint64_t twice_cols = 0;
    for (size_t i = from; i < to; i++) {
        uint32_t length = (uint32_t)(here->ends[i] - here->starts[i]);
        pixels += length;
        twice_cols += (uint64_t)length * (uint32_t)(here->starts[i] + here->ends[i] - 1);
        stacked += (uint32_t)touches->overlaps[i];
        touching += (uint32_t)touches->counts[i];
    }
    int32_t *ends = figure->window[place];
    ends[0] = MIN(ends[0], here->starts[from]);
    ends[1] = MIN(ends[1], 1 - here->ends[to - 1]);
    figure->row = y;
    figure->sums.pixels += pixels;
    figure->sums.runs += (int64_t)(to - from);
    figure->sums.stacked += stacked;
    figure->sums.euler += (int64_t)(to - from) - touching;
    figure->sums.twice_cols += twice_cols;
    figure->sums.rows += (uint64_t)pixels * (uint32_t)y;
}

/* Of a vector of runs. It is read back from memory lane by lane, which is cheaper than taking a
 * register apart, and only `volatile` makes a compiler do so. */
typedef struct {
    int32_t left[LANES], minus_right[LANES], length[LANES], twice_middle[LANES], stacked[LANES],
        euler[LANES];
} RunFields;

ROW_TARGET ALWAYS_INLINE void add_run(OpenFigure *figure, const volatile RunFields *run,
                                      size_t lane, int32_t y, size_t place)
{
    int32_t *ends = figure->window[place];
    int32_t left = run->left[lane];
    int32_t minus_right = run->minus_right[lane];
    uint64_t length = (uint32_t)run->length[lane];
    ends[0] = MIN(ends[0], left);
    ends[1] = MIN(ends[1], minus_right);
    figure->row = y;
    figure->sums.pixels += (int64_t)length;
    figure->sums.runs++;
    figure->sums.stacked += run->stacked[lane];
    figure->sums.euler += run->euler[lane];
    figure->sums.twice_cols += length * (uint32_t)run->twice_middle[lane];
    figure->sums.rows += length * (uint32_t)y;
}

/* Where one figure has many runs in a row, as a large one full of holes does, they are summed in
 * vectors and added once. Every parent is a root by now. Returns where the stretch ends. */
ROW_TARGET __attribute__((noinline)) static size_t add_stretch(Scanner *scanner, size_t from,
                                                               size_t place)
{
    const ScanRow here = scanner->here;
    int32_t slot = here.slots[from];
    Slot root = scanner->parents.items[slot];
    size_t to = from;
    for (; !lanes_signs(lanes_load(here.slots + to) != slot); to += LANES)
        lanes_store(here.slots + to, lanes_all((int32_t)root));
    add_to_figure(&scanner->open.items[root], &here, &scanner->touches, from, to, scanner->row.y,
                  place);
    return to;
}

/* The runs that fill up the last vector go to slot 0, which is nobody's. */
ROW_TARGET __attribute__((noinline)) static void add_runs(Scanner *scanner)
{
    const ScanRow here = scanner->here;
    const Touches touches = scanner->touches;
    OpenFigure *open = scanner->open.items;
    const Slot *parents = scanner->parents.items;
    int32_t y = scanner->row.y;
    size_t place = hull_tracker_place(&scanner->hulls, y);
    lanes_store(here.slots + (here.count + LANES - 1) / LANES * LANES, lanes_all(-1));
    for (size_t i = 0; i < here.count; i += LANES) {
        if (!lanes_signs(lanes_load(here.slots + i) != here.slots[i])) {
            i = add_stretch(scanner, i, place) - LANES;
            continue;
        }
        RunLanes starts = lanes_load(here.starts + i);
        RunLanes ends = lanes_load(here.ends + i);
        RunFields run;
        lanes_store(run.left, starts);
        lanes_store(run.minus_right, 1 - ends);
        lanes_store(run.length, ends - starts);
        lanes_store(run.twice_middle, starts + ends - 1);
        lanes_store(run.stacked, lanes_load(touches.overlaps + i));
        lanes_store(run.euler, 1 - lanes_load(touches.counts + i));
        int32_t *slots = here.slots + i;
#pragma GCC unroll 8
        for (size_t lane = 0; lane < LANES; lane++) {
            Slot root = parents[slots[lane]];
            slots[lane] = (int32_t)root;
            add_run(&open[root], &run, lane, y, place);
        }
    }
}

ROW_TARGET ALWAYS_INLINE void label_row(Scanner *scanner)
{
    load_row(scanner);
    if (!scanner->here.count)
        return;
    find_touches(scanner);
    begin_and_join_figures(scanner);
    add_runs(scanner);
}

#endif
