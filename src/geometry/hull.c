#include "geometry/hull.h"

/* Adds a point to a chain, whose first `fixed` corners stay. */
static size_t extend_chain(Point *chain, size_t length, size_t fixed, Point point)
{
    while (length > fixed && point_turn(chain[length - 2], chain[length - 1], point) <= 0)
        length--;
    chain[length] = point;
    return length + 1;
}

/* Andrew's monotone chains. The side of the line from the first point to the last says which chain
 * a point can belong to. */
Hull hull_of_sorted(const Point *points, size_t count, Point *corners)
{
    if (count == 0)
        return (Hull){corners, 0};
    Point first = corners[0] = points[0];
    Point last = points[count - 1];
    size_t length = 1;
    for (size_t i = 1; i < count; i++)
        if (i == count - 1 || point_turn(first, last, points[i]) < 0)
            length = extend_chain(corners, length, 1, points[i]);
    size_t outward = length;
    for (size_t i = count - 1; i-- > 0;)
        if (i == 0 || point_turn(first, last, points[i]) > 0)
            length = extend_chain(corners, length, outward, points[i]);
    return (Hull){corners, count > 1 ? length - 1 : 1};
}

static int compare_points(const void *left, const void *right)
{
    const Point *a = left;
    const Point *b = right;
    return a->y != b->y ? COMPARE(a->y, b->y) : COMPARE(a->x, b->x);
}

bool hull_of_points(PointArray *points, Status *status)
{
    if (points->count == 0)
        return true;
    Point *items = points->items;
    qsort(items, points->count, sizeof *items, compare_points);
    size_t distinct = 1;
    for (size_t i = 1; i < points->count; i++)
        if (!point_equal(items[i], items[distinct - 1]))
            items[distinct++] = items[i];
    points->count = distinct;
    Point *corners = memory_new(distinct + 1, sizeof *corners, status);
    if (!corners)
        return false;
    points->count = hull_of_sorted(items, distinct, corners).count;
    memcpy(items, corners, points->count * sizeof *items);
    free(corners);
    return true;
}

/* 0, 2, 4 and 6 along the axes, from +x through +y, and the odd numbers between them. */
static int heading(Point step)
{
    static const int headings[3][3] = {{5, 6, 7}, {4, 0, 0}, {3, 2, 1}};
    return headings[COMPARE(step.y, 0) + 1][COMPARE(step.x, 0) + 1];
}

/* Adds a pixel's corners from `first` to `last`, of which there are nearly always one or two. */
static inline size_t add_corners(Point *corners, Point pixel, int first, int last)
{
    static const Point square[5] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
    corners[0] = (Point){pixel.x + square[first].x, pixel.y + square[first].y};
    corners[last - first] = (Point){pixel.x + square[last].x, pixel.y + square[last].y};
    for (int i = first + 1; i < last; i++)
        corners[i - first] = (Point){pixel.x + square[i].x, pixel.y + square[i].y};
    return (size_t)(last - first) + 1;
}

/* A Minkowski sum: the edges of the hull and of the square, merged by direction. So a pixel gives
 * those of its corners that lie between the headings of its two edges. */
Hull hull_grown(Hull hull, Point *corners)
{
    size_t count = 0;
    int first = 0;
    for (size_t i = 0; i < hull.count && hull.count > 1; i++) {
        int onwards = heading(hull_edge(hull, i));
        count += add_corners(corners + count, hull.corners[i], first, (onwards + 1) / 2);
        first = onwards / 2 + 1;
    }
    if (first < 4)
        count += add_corners(corners + count, hull.corners[0], first, 3);
    return (Hull){corners, count};
}

Int128 hull_twice_area(Hull hull)
{
    Int128 sum = 0;
    for (size_t i = 2; i < hull.count; i++)
        sum += point_turn(hull.corners[0], hull.corners[i - 1], hull.corners[i]);
    return sum;
}

static int64_t lattice_steps(Point edge)
{
    int64_t a = llabs(edge.x);
    int64_t b = llabs(edge.y);
    while (b > 1) {
        int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return b ? 1 : a;
}

Int128 hull_lattice_points(Hull hull)
{
    Int128 boundary = 0;
    for (size_t i = 0; i < hull.count; i++)
        boundary += lattice_steps(hull_edge(hull, i));
    return hull.count ? (hull_twice_area(hull) + boundary) / 2 + 1 : 0;
}
