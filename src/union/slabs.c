/* Jenq and Sahni, sections 5 and 6. The rectangles' distinct y cut the plane into slabs, which the
 * grid's rows share. Along a row the rectangles are sorted by their left sides, and each adds to a
 * slab what sticks out beyond the reach of those before it, which is a prefix maximum. */
#include "union/methods.h"

#include "union/regions.h"

/* The paper has 0 here, which loses what lies at or left of x = 0. */
#define NO_REACH (-RECT_FAR)

enum { PROGRESS_STRIDE = 1024 };

typedef struct {
    int64_t left, right;
    size_t first, end; /* slabs */
} SlabSpan;

typedef struct {
    Job *job;
    Coordinates y; /* slab i lies between the i-th and the next */
    size_t slab_count, span_count;
    SlabSpan *spans; /* by their left sides */
    int64_t *reach;  /* in each slab: the rightmost x so far */
} Slabs;

static int64_t clamp_to_band(const Rect *band, int64_t y)
{
    return MIN(MAX(y, band->low[AXIS_Y]), band->high[AXIS_Y]);
}

/* Steps 1, 2.3 and 2.4: all blocks of a row learn its slabs. */
static void find_slabs(Slabs *slabs, const Rect *band, const RectArray *rects)
{
    Job *job = slabs->job;
    Coordinates own = {0};
    for (size_t i = 0; i < rects->count; i++) {
        int64_t both[] = {clamp_to_band(band, rects->items[i].low[AXIS_Y]),
                          clamp_to_band(band, rects->items[i].high[AXIS_Y])};
        array_append(&own, both, COUNT_OF(both), &job->status);
    }
    coordinates_make_distinct(&own, &job->status);
    Buffer mail = {0};
    int cols = job->topo->layout.grid.cols;
    for (int col = 0; col < cols && own.count; col++)
        mail_post(&mail, job->topo->row * cols + col, own.items, own.count * sizeof *own.items,
                  &job->status);
    array_free(&own);
    topo_route(job->topo, &mail);
    slabs->y = coordinates_from_mail(&mail);
    coordinates_make_distinct(&slabs->y, &job->status);
    slabs->slab_count = slabs->y.count - (slabs->y.count > 0);
}

/* Steps 2.1 and 2.5: ends the sort, and finds the slabs that each rectangle overlaps. */
static void find_spans(Slabs *slabs, const RectArray *rects)
{
    Status *status = &slabs->job->status;
    Keyed *order = memory_new(rects->count, sizeof *order, status);
    slabs->spans = memory_new(rects->count, sizeof *slabs->spans, status);
    for (size_t i = 0; i < rects->count && order; i++)
        order[i] = (Keyed){key_of_coordinate(rects->items[i].low[AXIS_X]), i};
    if (order && slabs->spans && status_ok(status) && sort_keyed(order, rects->count, status))
        for (size_t i = 0; i < rects->count; i++) {
            const Rect *rect = &rects->items[order[i].value];
            slabs->spans[slabs->span_count++] =
                (SlabSpan){rect->low[AXIS_X], rect->high[AXIS_X],
                           splitters_find(slabs->y.items, slabs->y.count, rect->low[AXIS_Y]),
                           splitters_find(slabs->y.items, slabs->y.count, rect->high[AXIS_Y])};
        }
    free(order);
}

static void forget_reach(Slabs *slabs)
{
    for (size_t slab = 0; slab < slabs->slab_count; slab++)
        slabs->reach[slab] = NO_REACH;
}

static void extend_reach(int64_t *reach, SlabSpan span)
{
    for (size_t slab = span.first; slab < span.end; slab++)
        reach[slab] = MAX(reach[slab], span.right);
}

/* Step 2.6 between blocks: how far the rectangles of the blocks to the west reach. */
static void scan_reach(Slabs *slabs)
{
    Job *job = slabs->job;
    Topology *topo = job->topo;
    slabs->reach = memory_new(slabs->slab_count, sizeof *slabs->reach, &job->status);
    if (!job_ok(job))
        slabs->slab_count = slabs->span_count = 0;
    forget_reach(slabs);
    for (size_t i = 0; i < slabs->span_count && topo->col + 1 < topo->layout.grid.cols; i++)
        extend_reach(slabs->reach, slabs->spans[i]);
    topo_scan(topo, EAST, slabs->reach, slabs->slab_count * sizeof *slabs->reach, topo_max_int64,
              NULL);
    if (topo->col == 0)
        forget_reach(slabs);
}

static void end_edge(const Slabs *slabs, const Edge *last, EdgeArray *edges)
{
    if (last->low < last->high)
        array_push(edges, *last, &slabs->job->status);
}

/* `last` is the edge of the slab before, which this one may continue. */
static void add_edge(const Slabs *slabs, Edge *last, size_t slab, int64_t x, EdgeArray *edges)
{
    const int64_t *y = slabs->y.items;
    if (x == NO_REACH)
        return;
    if (x != last->x || y[slab] != last->high) {
        end_edge(slabs, last, edges);
        *last = (Edge){x, y[slab], y[slab], last->sign};
    }
    last->high = y[slab + 1];
}

/* Where a span starts beyond the reach, the union has ended and starts anew. */
static void list_edges(const Slabs *slabs, SlabSpan span, EdgeArray *edges)
{
    Edge ending = {.sign = -1};
    Edge starting = {.sign = 1};
    for (size_t slab = span.first; slab < span.end; slab++)
        if (slabs->reach[slab] < span.left) {
            add_edge(slabs, &ending, slab, slabs->reach[slab], edges);
            add_edge(slabs, &starting, slab, span.left, edges);
        }
    end_edge(slabs, &ending, edges);
    end_edge(slabs, &starting, edges);
}

static void list_last_edges(const Slabs *slabs, EdgeArray *edges)
{
    Edge ending = {.sign = -1};
    for (size_t slab = 0; slab < slabs->slab_count; slab++)
        add_edge(slabs, &ending, slab, slabs->reach[slab], edges);
    end_edge(slabs, &ending, edges);
}

/* Steps 2.6 to 2.8 of Figures 18 and 19 within the block. */
static void measure_spans(Slabs *slabs, UnionShare *findings)
{
    const int64_t *y = slabs->y.items;
    for (size_t i = 0; i < slabs->span_count; i++) {
        SlabSpan span = slabs->spans[i];
        if (findings->wants_edges)
            list_edges(slabs, span, &findings->edges);
        Int128 area = 0;
        int64_t exposed = 0;
        for (size_t slab = span.first; slab < span.end; slab++) {
            int64_t reach = slabs->reach[slab];
            int64_t height = y[slab + 1] - y[slab];
            slabs->reach[slab] = MAX(reach, span.right);
            area += (Int128)height * (slabs->reach[slab] - MAX(reach, span.left));
            exposed += reach < span.left ? height : 0;
        }
        findings->area += area;
        findings->perimeter += 2 * (Int128)exposed;
        if (i % PROGRESS_STRIDE == 0)
            job_progress(slabs->job, "slabs", (double)i / (double)slabs->span_count);
    }
    const Topology *topo = slabs->job->topo;
    if (findings->wants_edges && topo->col + 1 == topo->layout.grid.cols)
        list_last_edges(slabs, &findings->edges);
}

/* Finds the area, the vertical edges and their part of the perimeter. */
static void pass_slabs(Job *job, const RectArray *rects, UnionShare *findings)
{
    counters_phase(&job->counters, "sort");
    Slabs slabs = {.job = job};
    Regions regions = regions_plan(job, rects);
    RectArray own = regions_deal(job, &regions, rects, DEAL_BY_LEFT_SIDE);
    Rect band = own.count ? regions_window(&regions, job->topo->block) : (Rect){0};
    regions_free(&regions);
    find_slabs(&slabs, &band, &own);
    find_spans(&slabs, &own);
    array_free(&own);

    counters_phase(&job->counters, "slabs");
    scan_reach(&slabs);
    if (job_ok(job))
        measure_spans(&slabs, findings);
    array_free(&slabs.y);
    free(slabs.spans);
    free(slabs.reach);
}

void union_by_slabs(Job *job, RectArray *rects, UnionShare *findings)
{
    pass_slabs(job, rects, findings);
    for (size_t i = 0; i < rects->count; i++) {
        Rect rect = rects->items[i];
        rects->items[i] =
            (Rect){{rect.low[AXIS_Y], rect.low[AXIS_X]}, {rect.high[AXIS_Y], rect.high[AXIS_X]}};
    }
    UnionShare turned = {0};
    pass_slabs(job, rects, &turned);
    findings->perimeter += turned.perimeter;
}
