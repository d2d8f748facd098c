/* FRAGSTATS' CONTIG: how full the 3 x 3 windows around a figure's pixels are, on average, where a
 * neighbour across an edge counts twice as much as one across a corner. The scan knows the first
 * kind from the perimeter. The second may hang together far away, so it needs the labels. */
#include "figures/columns/accumulators.h"
#include "figures/cores/halo.h"
#include "figures/labels/collect.h"
#include "figures/labels/figure_totals.h"

typedef struct {
    Halo halo;
    LabelRowCopy above;
    ARRAY(int32_t) counts; /* for each run of a row */
} ContiguityState;

static bool open_contiguity(Accumulation *use)
{
    return (use->state = memory_new(1, sizeof(ContiguityState), &use->request->job->status));
}

static void close_contiguity(Accumulation *use)
{
    ContiguityState *state = use->state;
    halo_free(&state->halo);
    row_copy_free(&state->above);
    array_free(&state->counts);
    free(state);
}

static inline int32_t overlap(Run own, Run other, int32_t shift)
{
    return MAX(MIN(own.end, other.end + shift) - MAX(own.start, other.start + shift), 0);
}

/* For each run, the pairs that its pixels in the block's columns make with those of its figure in
 * the row above. Which row moves on is hard to predict, so no branch depends on it. Where two runs
 * end together, the walk skips the corner that the lower shares with the next above. */
static void count_pairs(int32_t *counts, RunRow here, RunRow above, Box block)
{
    int32_t count = 0;
    for (size_t i = 0, k = 0; i < here.count && k < above.count;) {
        size_t next = MIN(k + 1, above.count - 1);
        Run run = here.runs[i];
        Run other = above.runs[k];
        Run own = {MAX(run.start, block.left), MIN(run.end, block.right)};
        bool ends = run.end <= other.end;
        count += (overlap(own, other, -1) + overlap(own, other, 1)) &
                 -(int32_t)(here.values[i] == above.values[k]);
        count += ends & (next > k) & (above.runs[next].start == own.end) &
                 (here.values[i] == above.values[next]) & (run.end == own.end);
        counts[i] = count;
        count &= ends - 1;
        i += ends;
        k += !ends;
    }
}

static void take_row(const LabelRow *row, void *user)
{
    Accumulation *use = user;
    ContiguityState *state = use->state;
    Status *status = &use->request->job->status;
    Box block = use->request->partition.block;
    size_t count = row->row.count;
    if (row->row.y >= block.top && row->row.y < block.bottom &&
        array_reserve(&state->counts, count, status)) {
        int32_t *counts = memset(state->counts.items, 0, count * sizeof *counts);
        count_pairs(counts, row->row, row_copy_view(&state->above, 0).row, block);
        for (size_t i = 0; i < count; i++) {
            bool is_own = row->row.runs[i].end > block.left && row->row.runs[i].start < block.right;
            int64_t *total =
                is_own ? figure_total_sized(use, row->addresses[i], sizeof *total) : NULL;
            if (total)
                *total += counts[i];
        }
    }
    row_copy_set(&state->above, row, status);
}

static void begin_labels(Accumulation *use)
{
    halo_open(&((ContiguityState *)use->state)->halo, use->request, (Point){1, 1}, take_row, use);
}

static void add_labels(Accumulation *use, const void *label_row)
{
    const LabelRow *row = label_row;
    halo_add_row(&((ContiguityState *)use->state)->halo, row);
}

static void collect(Accumulation *use, PieceLabels *labels)
{
    ContiguityState *state = use->state;
    counters_phase(&use->request->job->counters, "contiguity");
    halo_finish(&state->halo);
    halo_free(&state->halo);
    figure_totals_gather(use, labels);
}

/* The sum is the number of pairs of its pixels that share only a corner. */
static void join(const Accumulation *use, void *into, const void *more)
{
    (void)use;
    *(int64_t *)into += *(const int64_t *)more;
}

static void finish(Accumulation *use, const void *sums, const MeasuredFigure *figure)
{
    int64_t pixels = figure->measures->pixels;
    int64_t twice_edge_pairs = 4 * pixels - figure->measures->perimeter;
    use->cells[0].as.real =
        (double)(twice_edge_pairs + *(const int64_t *)sums) / (6 * (double)pixels);
}

const Accumulator contiguity_accumulator = {
    .columns = {{"contiguity", UNIT_RATIO,
                 .help = "how many of its pixels' eight neighbours are its own, from 0 to 1"}},
    .size = sizeof(int64_t),
    .open = open_contiguity,
    .close = close_contiguity,
    .begin_labels = begin_labels,
    .add_labels = add_labels,
    .collect = collect,
    .join = join,
    .finish = finish};
