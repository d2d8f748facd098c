/* The passes over every run of a row, written once for any vector width. A file defines LANES,
 * ROW_TARGET and the functions that are only declared here, and then includes this.
 *
 * Whether a run touches none, one or several above it is as good as random, and a loop that asked
 * would be mispredicted for every run. So a vector of runs is held against each run above it in
 * turn, and only the runs that begin or join figures are looked at one by one. */
#ifndef FIGURES_SCAN_ROW_PASSES_H
#define FIGURES_SCAN_ROW_PASSES_H

#include "figures/scan/finish_small.h"
#include "figures/scan/join_runs.h"

typedef int32_t RunLanes __attribute__((vector_size(LANES * sizeof(int32_t))));

/* All that adding a row's runs to their figures reads and writes. */
typedef struct {
    const Run *runs;
    const int32_t *starts, *ends, *overlaps, *counts;
    Slot *slots;
    const Slot *parents;
    RecentSums *sums;
    RowEnds *row_ends; /* this row's, in the window of slot 0 */
    size_t window_rows;
    int32_t *last_rows;
    int32_t y;
} RowAddition;

ROW_TARGET ALWAYS_INLINE RunLanes lanes_least(RunLanes a, RunLanes b);
ROW_TARGET ALWAYS_INLINE RunLanes lanes_most(RunLanes a, RunLanes b);
/* A bit for each lane that is negative, as a true comparison leaves it. */
ROW_TARGET ALWAYS_INLINE unsigned lanes_signs(RunLanes lanes);
/* Lists `first` plus the number of each such lane, and returns their count. It may write LANES. */
ROW_TARGET ALWAYS_INLINE size_t lanes_list(int32_t *at, RunLanes lanes, size_t first);
/* Adds LANES runs to their figures. */
ROW_TARGET ALWAYS_INLINE void lanes_add(const RowAddition *row, size_t first);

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
    for (size_t i = row.count; i < row.count + SCAN_PADDING; i++)
        starts[i] = ends[i] = SCAN_NOWHERE;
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
                                            Touches *touches)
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
    touches->new_count += lanes_list(touches->new_runs + touches->new_count,
                                     (most == 0) & (starts < SCAN_NOWHERE), i);
    touches->joining_count +=
        lanes_list(touches->joining_runs + touches->joining_count, (least ^ INT32_MAX) < most, i);
    return k;
}

/* The last run above one vector may reach under the next. So may the one before it, where runs of
 * different values abut and corners count. */
ROW_TARGET ALWAYS_INLINE void find_touches_by(Scanner *scanner, int value_words)
{
    const ScanRow here = scanner->here;
    const ScanRow above = scanner->above;
    Touches touches = scanner->touches;
    int32_t reach = scanner->reach;
    size_t again = value_words && reach ? 2 : 1;
    for (size_t i = 0, k = 0; i < here.count; i += LANES) {
        k = touch_lanes(&here, &above, i, k, reach, value_words, &touches);
        k -= MIN(k, again);
    }
    scanner->touches = touches;
}

ROW_TARGET static void find_touches(Scanner *scanner)
{
    if (scanner->value_words == 0)
        find_touches_by(scanner, 0);
    else if (scanner->value_words == 1)
        find_touches_by(scanner, 1);
    else
        find_touches_by(scanner, 2);
}

/* Notes that a run's figure reaches this row, and returns its slot. Every parent is a root by now.
 */
ALWAYS_INLINE Slot settle_slot(const RowAddition *row, size_t run)
{
    Slot root = row->parents[row->slots[run]];
    row->slots[run] = root;
    row->last_rows[root] = row->y;
    return root;
}

/* Runs `from` to `to` - 1 are all of one figure. */
ALWAYS_INLINE void add_to_figure(const RowAddition *row, Slot slot, size_t from, size_t to)
{
    uint32_t pixels = 0, stacked = 0, touching = 0;
    uint64_t twice_cols = 0;
    for (size_t i = from; i < to; i++) {
        uint32_t length = (uint32_t)(row->ends[i] - row->starts[i]);
        pixels += length;
        twice_cols += (uint64_t)length * (uint32_t)(row->starts[i] + row->ends[i] - 1);
        stacked += (uint32_t)row->overlaps[i];
        touching += (uint32_t)row->counts[i];
    }
    int32_t *ends = row->row_ends[(size_t)slot * row->window_rows];
    ends[0] = MIN(ends[0], row->starts[from]);
    ends[1] = MIN(ends[1], 1 - row->ends[to - 1]);
    RecentSums *sums = &row->sums[slot];
    sums->pixels += pixels;
    sums->stacked += stacked;
    sums->runs += (uint32_t)(to - from);
    sums->touches += touching;
    sums->twice_cols += twice_cols;
    sums->rows += (uint64_t)pixels * (uint32_t)row->y;
}

ROW_TARGET ALWAYS_INLINE bool all_have_slot(const Slot *slots, Slot slot)
{
    return !lanes_signs((lanes_load(slots) != slot) | (lanes_load(slots + LANES) != slot));
}

/* Where one figure has many runs in a row, as a large one full of holes does, they are summed in
 * vectors and added once. Returns where the stretch ends. */
ROW_TARGET __attribute__((noinline)) static size_t add_stretch(RowAddition row, size_t from)
{
    Slot slot = row.slots[from];
    Slot root = row.parents[slot];
    size_t to = from;
    for (; !lanes_signs(lanes_load(row.slots + to) != slot); to += LANES)
        lanes_store(row.slots + to, lanes_all(root));
    row.last_rows[root] = row.y;
    add_to_figure(&row, root, from, to);
    return to;
}

ROW_TARGET ALWAYS_INLINE void add_runs(Scanner *scanner, size_t window_rows)
{
    const ScanRow *here = &scanner->here;
    const OpenFigures *open = &scanner->open;
    int32_t y = scanner->row.y;
    const RowAddition row = {.runs = scanner->row.runs,
                             .starts = here->starts,
                             .ends = here->ends,
                             .overlaps = scanner->touches.overlaps,
                             .counts = scanner->touches.counts,
                             .slots = here->slots,
                             .parents = open->parents,
                             .sums = open->sums,
                             .row_ends = open->windows + hull_tracker_place(&scanner->hulls, y),
                             .window_rows = window_rows,
                             .last_rows = open->last_rows,
                             .y = y};
    size_t count = here->count;
    size_t i = 0;
    lanes_store(row.slots + count, lanes_all(0)); /* which ends any stretch */
    while (i + LANES <= count)
        if (all_have_slot(row.slots + i, row.slots[i])) {
            i = add_stretch(row, i);
        } else {
            lanes_add(&row, i);
            i += LANES;
        }
    for (; i < count; i++)
        add_to_figure(&row, settle_slot(&row, i), i, i + 1);
}

ROW_TARGET __attribute__((noinline)) static void label_with_hulls(Scanner *scanner)
{
    begin_and_join_figures(scanner, WINDOW_ROWS);
    add_runs(scanner, WINDOW_ROWS);
}

ROW_TARGET __attribute__((noinline)) static void label_with_boxes(Scanner *scanner)
{
    begin_and_join_figures(scanner, 1);
    add_runs(scanner, 1);
}

ROW_TARGET static void label_row(Scanner *scanner)
{
    load_row(scanner);
    if (!scanner->here.count)
        return;
    scanner->touches.new_count = scanner->touches.joining_count = 0;
    scanner->passes.find_touches(scanner);
    (scanner->hulls.wants_hulls ? label_with_hulls : label_with_boxes)(scanner);
}

ROW_TARGET static size_t list_figures(const OpenFigures *open, int32_t last_row)
{
    const int32_t *last_rows = open->last_rows;
    Slot *listed = open->listed;
    size_t count = 0;
    for (size_t slot = 0, end = open->count; slot < end; slot += LANES)
        count += lanes_list(listed + count, lanes_load(last_rows + slot) == last_row, slot);
    return count;
}

ROW_TARGET static size_t finish_small(Scanner *scanner, size_t count)
{
    return finish_small_figures(scanner, count);
}

#endif
