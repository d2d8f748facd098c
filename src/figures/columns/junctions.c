/* Four selected pixels around a corner are connected, so they are of one figure unless the request
 * tells their values apart. No labels are needed. */
#include "figures/columns/junctions.h"

#include "image/reader.h"
#include "runs/run_pairs.h"

typedef struct {
    Run run;
    uint64_t value;
} ValuedRun;

typedef ARRAY(ValuedRun) ValuedRuns;

/* A pixel and the one above it. */
typedef struct {
    uint64_t match; /* 1 if both are selected and have this value */
    uint64_t value;
} Pair;

typedef struct {
    Bitmap *junctions;
    Status *status;
    Pair *firsts, *lasts; /* in the first and last column of each row */
    RunArray row;
} Finder;

static bool copy_runs(ValuedRuns *copy, const RunRow *row, Status *status)
{
    copy->count = 0;
    if (!array_reserve(copy, row->count, status))
        return false;
    for (size_t i = 0; i < row->count; i++)
        copy->items[copy->count++] = (ValuedRun){row->runs[i], row->values ? row->values[i] : 0};
    return true;
}

/* A junction on the block's left edge is assumed, until the neighbour is heard. */
static void add_overlap(Finder *finder, int32_t y, Run overlap, uint64_t value)
{
    Box block = finder->junctions->block;
    if (overlap.end == block.right)
        finder->lasts[y - block.top] = (Pair){1, value};
    if (overlap.start == block.left)
        finder->firsts[y - block.top] = (Pair){1, value};
    else
        overlap.start++;
    finder->row.items[finder->row.count] = overlap;
    finder->row.count += overlap.start < overlap.end;
}

static void add_row(Finder *finder, int32_t y, const ValuedRuns *above, const ValuedRuns *here)
{
    finder->row.count = 0;
    if (!array_reserve(&finder->row, above->count + here->count, finder->status))
        return;
    for (RunPairs pair = run_pairs(RUN_SERIES(above), RUN_SERIES(here), 0); run_pairs_next(&pair);)
        if (above->items[pair.a].value == here->items[pair.b].value)
            add_overlap(finder, y, pair.overlap, here->items[pair.b].value);
    RunRow row = {.y = y, .count = finder->row.count, .runs = finder->row.items};
    bitmap_add_row(finder->junctions, &row, finder->status);
}

/* The first row comes last, when the block above has sent its own last row. */
static void add_rows(Finder *finder, const Request *request)
{
    Job *job = request->job;
    Box block = request->partition.block;
    ValuedRuns first = {0};
    ValuedRuns last = {0};
    ValuedRuns here = {0};
    RunReader *reader = run_reader_open(job, request->image, &request->selection,
                                        request_tells_values(request) ? READ_VALUES : 0);
    run_reader_start(reader, block);
    for (const RunRow *row; (row = run_reader_next(reader));) {
        if (!copy_runs(&here, row, &job->status))
            break;
        if (row->y == block.top)
            copy_runs(&first, row, &job->status);
        else
            add_row(finder, row->y, &last, &here);
        ValuedRuns spare = last;
        last = here;
        here = spare;
        job_progress(job, "junctions", (row->y + 1.0 - block.top) / box_height(block));
    }
    run_reader_close(&reader);

    Buffer north = {0};
    topo_shift(job->topo, SOUTH, last.items, last.count * sizeof *last.items, &north);
    ValuedRuns above = {(ValuedRun *)north.items, north.count / sizeof(ValuedRun), 0};
    if (job_ok(job))
        add_row(finder, block.top, &above, &first);
    array_free(&north);
    array_free(&first);
    array_free(&last);
    array_free(&here);
}

static void settle_left_edge(Finder *finder, Topology *topo)
{
    int32_t height = finder->junctions->height;
    Buffer west = {0};
    topo_shift(topo, EAST, finder->lasts, (size_t)height * sizeof(Pair), &west);
    const Pair *beyond = west.count ? (const Pair *)west.items : NULL;
    for (int32_t y = 0; y < height && status_ok(finder->status); y++) {
        Pair own = finder->firsts[y];
        if (own.match && !(beyond && beyond[y].match && beyond[y].value == own.value))
            bitmap_clear_first(finder->junctions, y);
    }
    array_free(&west);
}

void junctions_read(Bitmap *junctions, const Request *request)
{
    Status *status = &request->job->status;
    bitmap_init(junctions, request->partition.block, &request->job->scratch);
    Finder finder = {junctions,
                     status,
                     memory_new((size_t)junctions->height, sizeof(Pair), status),
                     memory_new((size_t)junctions->height, sizeof(Pair), status),
                     {0}};
    add_rows(&finder, request);
    settle_left_edge(&finder, request->job->topo);
    free(finder.firsts);
    free(finder.lasts);
    array_free(&finder.row);
}
