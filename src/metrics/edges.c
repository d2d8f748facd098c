#include "metrics/edges.h"

#include "runs/run_list.h"

/* A row meets the same few pairs of classes over and over. They are summed in a small table, and
 * reach the tally only when another pair needs their place. */
enum { RECENT_BITS = 12 };

typedef struct {
    const EdgeSource *source;
    LandscapeTally *tally;
    EdgeSums *recent;
} EdgeCounter;

typedef struct {
    int64_t top, side;
} EdgeLengths;

static EdgeLengths lengths_in_row(const EdgeSource *source, int32_t y)
{
    RowMeasure row = source->georef ? georef_row(source->georef, y) : (RowMeasure){1, 1, 1};
    return (EdgeLengths){series_units(row.top_edge, source->metre),
                         series_units(row.side_edge, source->metre)};
}

static bool counter_open(EdgeCounter *counter, const EdgeSource *source, LandscapeTally *tally)
{
    *counter = (EdgeCounter){source, tally,
                             memory_new(1 << RECENT_BITS, sizeof(EdgeSums), &source->job->status)};
    return counter->recent;
}

static void pass_on(const EdgeCounter *counter, const EdgeSums *sums)
{
    if (sums->count && kind_class(sums->pair) != kind_class(sums->pair >> CLASS_BITS))
        tally_add_edges(counter->tally, sums);
}

static void counter_close(EdgeCounter *counter)
{
    for (size_t i = 0; counter->recent && i < 1 << RECENT_BITS; i++)
        pass_on(counter, &counter->recent[i]);
    free(counter->recent);
}

/* Whether the classes are the same is as good as random, so that is asked only when passing on. */
static inline void count_edges(const EdgeCounter *counter, uint64_t a, uint64_t b, int32_t count,
                               int64_t length)
{
    if (kind_landscape(a ^ b))
        return;
    uint64_t lower = MIN(a, b);
    uint64_t pair = lower << CLASS_BITS | kind_class(a ^ b ^ lower);
    EdgeSums *sums = &counter->recent[pair * 0x9e3779b97f4a7c15U >> (64 - RECENT_BITS)];
    if (sums->pair != pair) {
        pass_on(counter, sums);
        *sums = (EdgeSums){.pair = pair};
    }
    sums->count += count;
    sums->length += (Int128)count * length;
}

static void count_beside(const EdgeCounter *counter, RunView row, int64_t length)
{
    for (size_t i = 1; i < row.count; i++)
        if (row.runs[i - 1].end == row.runs[i].start)
            count_edges(counter, row.values[i - 1], row.values[i], 1, length);
}

static void count_between(const EdgeCounter *counter, RunView above, RunView here, int64_t length)
{
    for (size_t i = 0, k = 0; i < above.count && k < here.count;) {
        Run a = above.runs[i];
        Run b = here.runs[k];
        int32_t overlap = MIN(a.end, b.end) - MAX(a.start, b.start);
        if (overlap > 0)
            count_edges(counter, above.values[i], here.values[k], overlap, length);
        i += a.end <= b.end;
        k += b.end <= a.end;
    }
}

static RunView view_of(const RunRow *row)
{
    return row ? (RunView){row->runs, row->values, row->count} : (RunView){0};
}

static RunView copy_row(RunList *list, RunView row, Status *status)
{
    run_list_clear(list);
    if (!array_append(&list->runs, row.runs, row.count, status) ||
        !array_append(&list->values, row.values, row.count, status))
        return (RunView){0};
    return (RunView){list->runs.items, list->values.items, row.count};
}

void edges_add_within(const EdgeSource *source, Box box, LandscapeTally *tally)
{
    EdgeCounter counter;
    if (box_is_empty(box) || !counter_open(&counter, source, tally))
        return;
    RunList kept = {0};
    RunView above = {0};
    run_reader_start(source->kinds, box);
    for (const RunRow *row; (row = run_reader_next(source->kinds));) {
        EdgeLengths lengths = lengths_in_row(source, row->y);
        count_beside(&counter, view_of(row), lengths.side);
        count_between(&counter, above, view_of(row), lengths.top);
        above = copy_row(&kept, view_of(row), &source->job->status);
    }
    run_list_free(&kept);
    counter_close(&counter);
}

static RunView read_row(const EdgeSource *source, Box block, int32_t y)
{
    run_reader_start(source->kinds, box_intersect(block, (Box){block.left, y, block.right, y + 1}));
    return view_of(run_reader_next(source->kinds));
}

/* A row travels as its runs, then their kinds. */
static void count_along_top(const EdgeCounter *counter, Box block)
{
    const EdgeSource *source = counter->source;
    Job *job = source->job;
    RunView last = read_row(source, block, block.bottom - 1);
    Buffer out = {0};
    Buffer in = {0};
    buffer_append(&out, last.runs, last.count * sizeof *last.runs, &job->status);
    buffer_append(&out, last.values, last.count * sizeof *last.values, &job->status);
    topo_shift(job->topo, SOUTH, out.items, out.count, &in);
    size_t count = in.count / (sizeof(Run) + sizeof(uint64_t));
    if (count && job_ok(job)) {
        const Run *runs = (const Run *)in.items;
        count_between(counter, (RunView){runs, (const uint64_t *)(runs + count), count},
                      read_row(source, block, block.top), lengths_in_row(source, block.top).top);
    }
    array_free(&out);
    array_free(&in);
}

/* The kind in each row of a column of the block. A pixel without one is in no landscape. */
static void read_column(const EdgeSource *source, Box block, int32_t x, Buffer *kinds)
{
    kinds->count = 0;
    run_reader_start(source->kinds, box_intersect(block, (Box){x, block.top, x + 1, block.bottom}));
    for (const RunRow *row; (row = run_reader_next(source->kinds));) {
        uint64_t kind = row->count ? row->values[0] : LANDSCAPE_NONE;
        buffer_append(kinds, &kind, sizeof kind, &source->job->status);
    }
}

static void count_along_left(const EdgeCounter *counter, Box block)
{
    const EdgeSource *source = counter->source;
    Job *job = source->job;
    Buffer own = {0};
    Buffer in = {0};
    if (topo_adjacent_block(job->topo, EAST) != TOPO_NONE)
        read_column(source, block, block.right - 1, &own);
    topo_shift(job->topo, EAST, own.items, own.count, &in);
    if (in.count)
        read_column(source, block, block.left, &own);
    for (size_t i = 0; i < MIN(in.count, own.count) / sizeof(uint64_t) && job_ok(job); i++)
        count_edges(counter, ((const uint64_t *)in.items)[i], ((const uint64_t *)own.items)[i], 1,
                    lengths_in_row(source, block.top + (int32_t)i).side);
    array_free(&own);
    array_free(&in);
}

void edges_add_across_seams(const EdgeSource *source, Box block, LandscapeTally *tally)
{
    EdgeCounter counter;
    counter_open(&counter, source, tally);
    count_along_top(&counter, block);
    count_along_left(&counter, block);
    counter_close(&counter);
}
