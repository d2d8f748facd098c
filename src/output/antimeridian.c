/* A polygon that crosses is taken apart into edges. Each is moved into the world's rectangle, the
 * gaps are closed along its border, which passes the poles, and rings are traced anew. */
#include "output/antimeridian.h"

#include "base/sort.h"

typedef struct {
    Point from, to;
    bool is_used;
    size_t visit; /* in the first edge from a point: its place on the trail plus 1, or 0 */
} Edge;

typedef struct {
    size_t first, count; /* of its points */
    Int128 area;
    Point low, high;
} Loop;

typedef struct {
    Point corner; /* 180 east, 90 north */
    Status *status;
    ARRAY(Edge) edges;
    KeyedArray border; /* places round it, each with 1 where an edge ends or -1 where one starts */
    PointArray trail, points;
    ARRAY(Loop) loops;
} Cutter;

void paths_free(Paths *paths)
{
    array_free(&paths->points);
    array_free(&paths->rings);
}

/* The whole turns that take this longitude to at least -180 and below 180. */
static int64_t turns_off(Point corner, int64_t x)
{
    return divide_down(x + corner.x, 2 * corner.x) * 2 * corner.x;
}

/* Moves each path as far west as it may go. Returns whether all then fit. */
static bool move_into_world(Paths *paths, Point corner, bool is_polygon)
{
    bool fit = true;
    Point *points = paths->points.items;
    for (size_t r = 0; r < paths->rings.count; points += paths->rings.items[r++].count) {
        size_t count = paths->rings.items[r].count;
        int64_t west = INT64_MAX;
        for (size_t i = 0; i < count; i++)
            west = MIN(west, points[i].x);
        int64_t shift = turns_off(corner, west);
        for (size_t i = 0; i < count; i++) {
            points[i].x -= shift;
            fit &= points[i].x <= corner.x;
        }
        fit &= !is_polygon || points[0].x == points[count - 1].x;
    }
    return fit;
}

static void add_edge(Cutter *cutter, Point from, Point to, int64_t shift)
{
    Edge edge = {.from = {from.x - shift, from.y}, .to = {to.x - shift, to.y}};
    if (!point_equal(from, to))
        array_push(&cutter->edges, edge, cutter->status);
}

static void add_step(Cutter *cutter, Point from, Point to)
{
    Point west = from.x < to.x ? from : to;
    Point east = from.x < to.x ? to : from;
    int64_t shift = turns_off(cutter->corner, west.x);
    int64_t seam = shift + cutter->corner.x;
    if (east.x <= seam) {
        add_edge(cutter, from, to, shift);
        return;
    }
    Point cut = {
        seam, west.y + (int64_t)((Int128)(east.y - west.y) * (seam - west.x) / (east.x - west.x))};
    add_edge(cutter, from, cut, turns_off(cutter->corner, from.x < seam ? from.x : seam));
    add_edge(cutter, cut, to, turns_off(cutter->corner, to.x < seam ? to.x : seam));
}

static void join_lines(Cutter *cutter, Paths *parts)
{
    const Edge *edges = cutter->edges.items;
    for (size_t i = 0; i < cutter->edges.count; i++) {
        if (!i || !point_equal(edges[i - 1].to, edges[i].from)) {
            array_push(&parts->rings, (Ring){.count = 1}, cutter->status);
            array_push(&parts->points, edges[i].from, cutter->status);
        }
        if (!array_push(&parts->points, edges[i].to, cutter->status) || !status_ok(cutter->status))
            return;
        parts->rings.items[parts->rings.count - 1].count++;
    }
}

/* Places on the border count up its east side and then down its west side. */
static uint64_t border_place(Point corner, Point at)
{
    return (uint64_t)(at.x > 0 ? corner.y + at.y : 3 * corner.y + 1 - at.y);
}

static Point border_point(Point corner, uint64_t place)
{
    int64_t way = (int64_t)place;
    return way <= 2 * corner.y ? (Point){corner.x, way - corner.y}
                               : (Point){-corner.x, 3 * corner.y + 1 - way};
}

static void mark_border(Cutter *cutter, Point at, int change)
{
    Keyed mark = {border_place(cutter->corner, at), (uint64_t)change};
    if (llabs(at.x) == cutter->corner.x)
        array_push(&cutter->border, mark, cutter->status);
}

/* Edges along the sides are dropped, and the polygon's stretches of the border found by a sweep. */
static void close_along_border(Cutter *cutter)
{
    Point corner = cutter->corner;
    size_t kept = 0;
    for (size_t i = 0; i < cutter->edges.count; i++) {
        Edge edge = cutter->edges.items[i];
        if (edge.from.x == edge.to.x && llabs(edge.to.x) == corner.x)
            continue;
        cutter->edges.items[kept++] = edge;
        mark_border(cutter, edge.from, -1);
        mark_border(cutter, edge.to, 1);
    }
    cutter->edges.count = kept;
    for (int i = 0; i < 4; i++)
        mark_border(cutter, (Point){i & 1 ? corner.x : -corner.x, i & 2 ? corner.y : -corner.y}, 0);
    Keyed *marks = cutter->border.items;
    size_t count = cutter->border.count;
    if (!status_ok(cutter->status) || !sort_keyed(marks, count, cutter->status))
        return;
    int64_t outside = 0;
    for (size_t i = 1; i < count; i++) {
        if (marks[i].key != marks[i - 1].key)
            outside = MIN(outside, (int64_t)marks[i - 1].value);
        marks[i].value += marks[i - 1].value;
    }
    for (size_t i = 0; i < count; i++)
        for (int64_t depth = (int64_t)marks[i].value; depth > outside; depth--)
            add_edge(cutter, border_point(corner, marks[i].key),
                     border_point(corner, marks[(i + 1) % count].key), 0);
}

static int compare_points(Point a, Point b)
{
    return a.y != b.y ? COMPARE(a.y, b.y) : COMPARE(a.x, b.x);
}

static int compare_edges(const void *first, const void *second)
{
    const Edge *a = first;
    const Edge *b = second;
    int order = compare_points(a->from, b->from);
    return order ? order : compare_points(a->to, b->to);
}

/* As many edges leave a point as reach it, so there is one. */
static Edge *first_edge_from(const Cutter *cutter, Point at)
{
    Edge *first = cutter->edges.items;
    for (size_t count = cutter->edges.count; count > 1; count -= count / 2)
        if (compare_points(first[count / 2 - 1].from, at) < 0)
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
static Edge *edge_after(const Cutter *cutter, const Edge *last)
{
    const Edge *end = cutter->edges.items + cutter->edges.count;
    Point heading = point_minus(last->to, last->from);
    Edge *best = NULL;
    Point best_step = {-heading.x, -heading.y};
    for (Edge *edge = first_edge_from(cutter, last->to);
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
static void close_loop(Cutter *cutter, size_t start)
{
    const Point *points = cutter->trail.items + start;
    size_t count = cutter->trail.count - start;
    Loop loop = {cutter->points.count, count + 1, 0, points[0], points[0]};
    for (size_t i = 0; i < count; i++) {
        loop.area += point_turn(points[0], points[i], points[(i + 1) % count]);
        loop.low = (Point){MIN(loop.low.x, points[i].x), MIN(loop.low.y, points[i].y)};
        loop.high = (Point){MAX(loop.high.x, points[i].x), MAX(loop.high.y, points[i].y)};
        first_edge_from(cutter, points[i])->visit = 0;
    }
    cutter->trail.count = start;
    if (loop.area != 0 && array_append(&cutter->points, points, count, cutter->status) &&
        array_push(&cutter->points, points[0], cutter->status))
        array_push(&cutter->loops, loop, cutter->status);
}

/* A trail that meets itself sheds a loop, because a valid ring may not touch itself. */
static void trace_from(Cutter *cutter, Edge *edge)
{
    while (edge && array_push(&cutter->trail, edge->from, cutter->status)) {
        edge->is_used = true;
        first_edge_from(cutter, edge->from)->visit = cutter->trail.count;
        size_t visit = first_edge_from(cutter, edge->to)->visit;
        if (visit)
            close_loop(cutter, visit - 1);
        edge = cutter->trail.count ? edge_after(cutter, edge) : NULL;
    }
}

static bool box_holds(const Loop *outer, const Loop *hole)
{
    return outer->low.x <= hole->low.x && outer->low.y <= hole->low.y &&
           outer->high.x >= hole->high.x && outer->high.y >= hole->high.y;
}

/* Tests the middle of the hole's first edge, at twice the scale, because its corners may touch. */
static bool loop_holds(const Point *points, const Loop *outer, const Loop *hole)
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
    const Loop *a = first;
    const Loop *b = second;
    int order = COMPARE((Uint128)a->area, (Uint128)b->area);
    return order ? order : COMPARE(a->first, b->first);
}

/* The largest loop that could hold a hole need not be walked: the hole is in no other. */
static size_t owner_of(const Cutter *cutter, const Loop *hole)
{
    const Loop *loops = cutter->loops.items;
    size_t owner = SIZE_MAX;
    for (size_t i = 0; i < cutter->loops.count && loops[i].area > 0; i++) {
        if (!box_holds(&loops[i], hole))
            continue;
        if (owner != SIZE_MAX && loop_holds(cutter->points.items, &loops[owner], hole))
            break;
        owner = i;
    }
    return owner;
}

static void join_polygons(Cutter *cutter, Paths *parts)
{
    Status *status = cutter->status;
    close_along_border(cutter);
    if (!cutter->edges.count)
        return;
    qsort(cutter->edges.items, cutter->edges.count, sizeof(Edge), compare_edges);
    for (size_t i = 0; i < cutter->edges.count && status_ok(status); i++)
        if (!cutter->edges.items[i].is_used)
            trace_from(cutter, &cutter->edges.items[i]);

    Loop *loops = cutter->loops.items;
    size_t count = cutter->loops.count;
    Keyed *order = memory_new(count, sizeof *order, status);
    if (count && order) {
        qsort(loops, count, sizeof *loops, compare_loops);
        for (size_t i = 0; i < count; i++)
            order[i] = (Keyed){loops[i].area > 0 ? i : owner_of(cutter, &loops[i]), i};
        sort_keyed(order, count, status);
    }
    for (size_t i = 0; order && i < count && order[i].key != SIZE_MAX; i++) {
        const Loop *loop = &loops[order[i].value];
        if (array_append(&parts->points, cutter->points.items + loop->first, loop->count, status))
            array_push(&parts->rings, ((Ring){loop->count, loop->area < 0}), status);
    }
    free(order);
}

void antimeridian_cut(Paths *parts, Paths *whole, bool is_polygon, int64_t degree, Status *status)
{
    Cutter cutter = {.corner = {180 * degree, 90 * degree}, .status = status};
    if (move_into_world(whole, cutter.corner, is_polygon)) {
        if (array_append(&parts->points, whole->points.items, whole->points.count, status))
            array_append(&parts->rings, whole->rings.items, whole->rings.count, status);
        return;
    }
    const Point *points = whole->points.items;
    for (size_t r = 0; r < whole->rings.count; points += whole->rings.items[r++].count)
        for (size_t i = 1; i < whole->rings.items[r].count; i++)
            add_step(&cutter, points[i - 1], points[i]);
    if (is_polygon)
        join_polygons(&cutter, parts);
    else
        join_lines(&cutter, parts);
    array_free(&cutter.edges);
    array_free(&cutter.border);
    array_free(&cutter.trail);
    array_free(&cutter.points);
    array_free(&cutter.loops);
}
