#include "table/gis/paths.h"

#include "base/sort.h"

typedef struct {
    Point from, to;
    bool is_used;
    size_t visit; /* in the first edge from a point: its place on the trail plus 1, or 0 */
} RingEdge;

typedef struct {
    size_t first, count; /* of its points */
    Int128 area;
    Point low, high;
} CutLoop;

typedef struct {
    Status *status;
    ARRAY(RingEdge) edges;
    PointArray trail, points;
    ARRAY(CutLoop) loops;
} LoopTracer;

static int compare_edges(const void *first, const void *second)
{
    const RingEdge *a = first;
    const RingEdge *b = second;
    int order = paths_compare_points(a->from, b->from);
    return order ? order : paths_compare_points(a->to, b->to);
}

/* As many edges leave a point as reach it, so there is one. */
static RingEdge *first_edge_from(const LoopTracer *tracer, Point at)
{
    RingEdge *first = tracer->edges.items;
    for (size_t count = tracer->edges.count; count > 1; count -= count / 2)
        if (paths_compare_points(first[count / 2 - 1].from, at) < 0)
            first += count / 2;
    return first;
}

/* 2 for a turn to the left, 1 for straight on or to the right, 0 for straight back. */
static int side_of(Point heading, Point step)
{
    Int128 turn = point_cross(heading, step);
    return turn > 0 ? 2 : turn < 0 || point_dot(heading, step) > 0;
}

/* The sharpest turn to the left keeps apart the pieces that only touch here. NULL if none is left.
 */
static RingEdge *edge_after(const LoopTracer *tracer, const RingEdge *last)
{
    const RingEdge *end = tracer->edges.items + tracer->edges.count;
    Point heading = point_minus(last->to, last->from);
    RingEdge *best = NULL;
    Point best_step = {-heading.x, -heading.y};
    for (RingEdge *edge = first_edge_from(tracer, last->to);
         edge < end && point_equal(edge->from, last->to); edge++) {
        Point step = point_minus(edge->to, edge->from);
        int lead = side_of(heading, step) - side_of(heading, best_step);
        if (!edge->is_used && (!best || lead > 0 || (!lead && point_cross(best_step, step) > 0))) {
            best = edge;
            best_step = step;
        }
    }
    return best;
}

/* Makes a loop of the trail from `start` on. */
static void close_loop(LoopTracer *tracer, size_t start)
{
    const Point *points = tracer->trail.items + start;
    size_t count = tracer->trail.count - start;
    CutLoop loop = {tracer->points.count, count + 1, 0, points[0], points[0]};
    for (size_t i = 0; i < count; i++) {
        loop.area += point_turn(points[0], points[i], points[(i + 1) % count]);
        loop.low = (Point){MIN(loop.low.x, points[i].x), MIN(loop.low.y, points[i].y)};
        loop.high = (Point){MAX(loop.high.x, points[i].x), MAX(loop.high.y, points[i].y)};
        first_edge_from(tracer, points[i])->visit = 0;
    }
    tracer->trail.count = start;
    if (loop.area != 0 && array_append(&tracer->points, points, count, tracer->status) &&
        array_push(&tracer->points, points[0], tracer->status))
        array_push(&tracer->loops, loop, tracer->status);
}

/* A trail that meets itself sheds a loop, because a valid ring may not touch itself. */
static void trace_from(LoopTracer *tracer, RingEdge *edge)
{
    while (edge && array_push(&tracer->trail, edge->from, tracer->status)) {
        edge->is_used = true;
        first_edge_from(tracer, edge->from)->visit = tracer->trail.count;
        size_t visit = first_edge_from(tracer, edge->to)->visit;
        if (visit)
            close_loop(tracer, visit - 1);
        edge = tracer->trail.count ? edge_after(tracer, edge) : NULL;
    }
}

static bool box_holds(const CutLoop *outer, const CutLoop *hole)
{
    return outer->low.x <= hole->low.x && outer->low.y <= hole->low.y &&
           outer->high.x >= hole->high.x && outer->high.y >= hole->high.y;
}

/* Tests the middle of the hole's first edge, at twice the scale, because its corners may touch. */
static bool loop_holds(const Point *points, const CutLoop *outer, const CutLoop *hole)
{
    const Point *ends = points + hole->first;
    Point middle = {ends[0].x + ends[1].x, ends[0].y + ends[1].y};
    bool inside = false;
    for (size_t i = outer->first + 1; i < outer->first + outer->count; i++) {
        Point a = {2 * points[i - 1].x, 2 * points[i - 1].y};
        Point b = {2 * points[i].x, 2 * points[i].y};
        if ((a.y > middle.y) != (b.y > middle.y))
            inside ^= (point_turn(a, b, middle) > 0) == (b.y > a.y);
    }
    return inside;
}

/* Outer loops first, and the small ones before the large. */
static int compare_loops(const void *first, const void *second)
{
    const CutLoop *a = first;
    const CutLoop *b = second;
    int order = COMPARE((Uint128)a->area, (Uint128)b->area);
    return order ? order : COMPARE(a->first, b->first);
}

/* The largest loop that could hold a hole need not be walked: the hole is in no other. */
static size_t owner_of(const LoopTracer *tracer, const CutLoop *hole)
{
    const CutLoop *loops = tracer->loops.items;
    size_t owner = SIZE_MAX;
    for (size_t i = 0; i < tracer->loops.count && loops[i].area > 0; i++) {
        if (!box_holds(&loops[i], hole))
            continue;
        if (owner != SIZE_MAX && loop_holds(tracer->points.items, &loops[owner], hole))
            break;
        owner = i;
    }
    return owner;
}

static void trace_polygons(LoopTracer *tracer, Paths *parts)
{
    Status *status = tracer->status;
    qsort(tracer->edges.items, tracer->edges.count, sizeof(RingEdge), compare_edges);
    for (size_t i = 0; i < tracer->edges.count && status_ok(status); i++)
        if (!tracer->edges.items[i].is_used)
            trace_from(tracer, &tracer->edges.items[i]);

    CutLoop *loops = tracer->loops.items;
    size_t count = tracer->loops.count;
    Keyed *order = memory_new(count, sizeof *order, status);
    if (count && order) {
        qsort(loops, count, sizeof *loops, compare_loops);
        for (size_t i = 0; i < count; i++)
            order[i] = (Keyed){loops[i].area > 0 ? i : owner_of(tracer, &loops[i]), i};
        sort_keyed(order, count, status);
    }
    for (size_t i = 0; order && i < count && order[i].key != SIZE_MAX; i++) {
        const CutLoop *loop = &loops[order[i].value];
        if (array_append(&parts->points, tracer->points.items + loop->first, loop->count, status))
            array_push(&parts->rings, ((Ring){loop->count, loop->area < 0}), status);
    }
    free(order);
}

void paths_trace(Paths *parts, const PathEdges *edges, Status *status)
{
    LoopTracer tracer = {.status = status};
    if (!edges->count || !status_ok(status) || !array_reserve(&tracer.edges, edges->count, status))
        return;
    for (size_t i = 0; i < edges->count; i++)
        tracer.edges.items[i] = (RingEdge){.from = edges->items[i].from, .to = edges->items[i].to};
    tracer.edges.count = edges->count;
    trace_polygons(&tracer, parts);
    array_free(&tracer.edges);
    array_free(&tracer.trail);
    array_free(&tracer.points);
    array_free(&tracer.loops);
}

void paths_free(Paths *paths)
{
    array_free(&paths->points);
    array_free(&paths->rings);
}
