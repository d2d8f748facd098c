#include "hull/polygon.h"

#include "base/sort.h"

bool points_sort(PointArray *points, Status *status)
{
    size_t count = points->count;
    Keyed *keyed = memory_new(count, sizeof *keyed, status);
    if (!keyed)
        return false;
    Point *items = points->items;
    for (size_t i = 0; i < count; i++)
        keyed[i] =
            (Keyed){(uint64_t)(items[i].x + POINT_LIMIT), (uint64_t)(items[i].y + POINT_LIMIT)};
    sort_keyed(keyed, count, status);
    for (size_t i = 0; i < count; i++)
        keyed[i] = (Keyed){keyed[i].value, keyed[i].key};
    sort_keyed(keyed, count, status);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        Point point = {(int64_t)keyed[i].value - POINT_LIMIT, (int64_t)keyed[i].key - POINT_LIMIT};
        if (kept == 0 || !point_equal(point, items[kept - 1]))
            items[kept++] = point;
    }
    points->count = kept;
    free(keyed);
    return status_ok(status);
}

void points_reverse(Point *points, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        Point swapped = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = swapped;
    }
}

void polygon_of_sorted(const PointArray *sorted, PointArray *hull, Status *status)
{
    hull->count = 0;
    if (status_ok(status) && array_reserve(hull, sorted->count + 1, status))
        hull->count = hull_of_sorted(sorted->items, sorted->count, hull->items).count;
}

/* Both ways round from the least corner are sorted already. */
static void sort_corners(Hull hull, Point *sorted)
{
    size_t ahead = 0;
    for (size_t i = 1; i < hull.count; i++)
        if (point_precedes(hull.corners[i], hull.corners[ahead]))
            ahead = i;
    size_t behind = (ahead ? ahead : hull.count) - 1;
    for (size_t i = 0; i < hull.count; i++) {
        if (point_precedes(hull.corners[behind], hull.corners[ahead])) {
            sorted[i] = hull.corners[behind];
            behind = (behind ? behind : hull.count) - 1;
        } else {
            sorted[i] = hull.corners[ahead];
            ahead = hull_next(hull, ahead);
        }
    }
}

/* One scan over the corners of both finds every common tangent, however the hulls overlap. */
void polygon_join(Hull a, Hull b, PointArray *hull, PointArray *scratch, Status *status)
{
    size_t total = a.count + b.count;
    scratch->count = 0;
    if (array_reserve(scratch, 2 * total + 1, status)) {
        Point *left = scratch->items + total;
        Point *right = left + a.count;
        const Point *left_end = right;
        const Point *right_end = right + b.count;
        sort_corners(a, left);
        sort_corners(b, right);
        while (left < left_end || right < right_end) {
            bool from_left =
                right == right_end || (left < left_end && point_precedes(*left, *right));
            Point next = from_left ? *left++ : *right++;
            if (!scratch->count || !point_equal(next, scratch->items[scratch->count - 1]))
                scratch->items[scratch->count++] = next;
        }
    }
    polygon_of_sorted(scratch, hull, status);
}

/* These two hand the same memory over. */
static Buffer as_bytes(PointArray points)
{
    return (Buffer){(uint8_t *)points.items, points.count * sizeof(Point),
                    points.capacity * sizeof(Point)};
}

static PointArray as_points(Buffer bytes)
{
    return (PointArray){(Point *)bytes.items, bytes.count / sizeof(Point),
                        bytes.capacity / sizeof(Point)};
}

static void join_child(Buffer *into, const Buffer *child, void *status)
{
    PointArray own = as_points(*into);
    PointArray other = as_points(*child);
    PointArray scratch = {0};
    polygon_join(hull_view(&own), hull_view(&other), &own, &scratch, status);
    array_free(&scratch);
    *into = as_bytes(own);
}

void polygon_reduce(Topology *topo, PointArray *hull)
{
    Buffer bytes = as_bytes(*hull);
    topo_reduce(topo, &bytes, join_child, topo->status);
    *hull = as_points(bytes);
    if (topo->rank != TOPO_ROOT || !status_ok(topo->status))
        hull->count = 0;
}

void polygon_broadcast(Topology *topo, PointArray *hull)
{
    Buffer bytes = as_bytes(*hull);
    topo_broadcast(topo, &bytes);
    *hull = as_points(bytes);
    if (!status_ok(topo->status))
        hull->count = 0;
}

void polygon_start_rightmost(PointArray *hull)
{
    Point *corners = hull->items;
    size_t first = 0;
    for (size_t i = 1; i < hull->count; i++)
        if (corners[i].x != corners[first].x ? corners[i].x > corners[first].x
                                             : corners[i].y < corners[first].y)
            first = i;
    if (first == 0)
        return;
    points_reverse(corners, first);
    points_reverse(corners + first, hull->count - first);
    points_reverse(corners, hull->count);
}

bool polygon_contains(Hull hull, Point point)
{
    if (hull.count == 0)
        return false;
    const Point *corners = hull.corners;
    size_t low = 1;
    size_t high = hull.count - 1;
    if (hull.count < 3)
        return point_turn(corners[0], corners[high], point) == 0 &&
               point_dot(point_minus(corners[0], point), point_minus(corners[high], point)) <= 0;
    if (point_turn(corners[0], corners[low], point) < 0 ||
        point_turn(corners[0], corners[high], point) > 0)
        return false;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (point_turn(corners[0], corners[middle], point) >= 0)
            low = middle;
        else
            high = middle;
    }
    return point_turn(corners[low], corners[high], point) >= 0;
}
