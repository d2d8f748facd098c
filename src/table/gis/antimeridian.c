/* A polygon that crosses is taken apart into edges. Each is moved into the world's rectangle, the
 * gaps are closed along its border, which passes the poles, and rings are traced anew. */
#include "table/gis/antimeridian.h"

#include "base/sort.h"

#include <math.h>

typedef struct {
    Point corner; /* 180 east, 90 north */
    Status *status;
    PathEdges *edges;
    KeyedArray border; /* places round it, each with 1 where an edge ends or -1 where one starts */
} Cutter;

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
    paths_add_edge(cutter->edges, (Point){from.x - shift, from.y}, (Point){to.x - shift, to.y},
                   cutter->status);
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
    const PathEdge *edges = cutter->edges->items;
    for (size_t i = 0; i < cutter->edges->count; i++) {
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
    for (size_t i = 0; i < cutter->edges->count; i++) {
        PathEdge edge = cutter->edges->items[i];
        if (edge.from.x == edge.to.x && llabs(edge.to.x) == corner.x)
            continue;
        cutter->edges->items[kept++] = edge;
        mark_border(cutter, edge.from, -1);
        mark_border(cutter, edge.to, 1);
    }
    cutter->edges->count = kept;
    for (int i = 0; i < 4; i++)
        mark_border(cutter, (Point){i & 1 ? corner.x : -corner.x, i & 2 ? corner.y : -corner.y}, 0);
    Keyed *marks = cutter->border.items;
    size_t count = cutter->border.count;
    if (!status_ok(cutter->status) || !sort_keyed(marks, count, cutter->status))
        return;
    /* The polygon covers a pole only if its rings go round one, and then not the other. */
    int64_t north = 0;
    for (size_t i = 1; i < count; i++) {
        if (marks[i - 1].key == border_place(corner, corner))
            north = (int64_t)marks[i - 1].value;
        marks[i].value += marks[i - 1].value;
    }
    for (size_t i = 0; i < count; i++) {
        Point from = border_point(corner, marks[i].key);
        Point to = border_point(corner, marks[(i + 1) % count].key);
        int64_t depth = (int64_t)marks[i].value - MIN(north, 0);
        for (int64_t left = llabs(depth); left; left--)
            add_edge(cutter, depth > 0 ? from : to, depth > 0 ? to : from, 0);
    }
}

static void add_steps(Cutter *cutter, const Paths *whole)
{
    const Point *points = whole->points.items;
    for (size_t r = 0; r < whole->rings.count; points += whole->rings.items[r++].count)
        for (size_t i = 1; i < whole->rings.items[r].count; i++)
            add_step(cutter, points[i - 1], points[i]);
}

void antimeridian_edges(PathEdges *edges, const Paths *whole, int64_t degree, Status *status)
{
    Cutter cutter = {.corner = {180 * degree, 90 * degree}, .status = status, .edges = edges};
    edges->count = 0;
    add_steps(&cutter, whole);
    close_along_border(&cutter);
    array_free(&cutter.border);
}

void antimeridian_choose_side(PathEdges *edges, double least_share, int64_t degree, Status *status)
{
    Point c = {180 * degree, 90 * degree};
    const Point world[] = {c, {-c.x, c.y}, {-c.x, -c.y}, {c.x, -c.y}, c};
    Int128 twice = 0;
    for (size_t i = 0; i < edges->count; i++)
        twice += point_cross(edges->items[i].from, edges->items[i].to);
    double share = int128_to_double(twice) / (8 * (double)c.x * (double)c.y);
    int64_t excess = (int64_t)floor(share - least_share);
    for (int64_t left = llabs(excess); left; left--)
        for (int i = 0; i < 4; i++)
            paths_add_edge(edges, world[i + (excess > 0)], world[i + (excess < 0)], status);
}

void antimeridian_cut(Paths *parts, Paths *whole, bool is_polygon, int64_t degree, Status *status)
{
    PathEdges edges = {0};
    Cutter cutter = {.corner = {180 * degree, 90 * degree}, .status = status, .edges = &edges};
    if (move_into_world(whole, cutter.corner, is_polygon)) {
        if (array_append(&parts->points, whole->points.items, whole->points.count, status))
            array_append(&parts->rings, whole->rings.items, whole->rings.count, status);
        return;
    }
    if (is_polygon) {
        antimeridian_edges(&edges, whole, degree, status);
        paths_trace(parts, &edges, status);
    } else {
        add_steps(&cutter, whole);
        join_lines(&cutter, parts);
    }
    array_free(&edges);
}
