/* Convex hulls of lattice points. */
#ifndef GEOMETRY_HULL_H
#define GEOMETRY_HULL_H

#include "geometry/point.h"

/* A view of distinct corners at which every turn is positive. It may be a segment, a point or
 * nothing. Hulls made here start at the corner of least y, then least x. */
typedef struct {
    const Point *corners;
    size_t count;
} Hull;

static inline Hull hull_view(const PointArray *corners)
{
    return (Hull){corners->items, corners->count};
}

static inline size_t hull_next(Hull hull, size_t corner)
{
    return corner + 1 < hull.count ? corner + 1 : 0;
}

/* The step from this corner to the next. */
static inline Point hull_edge(Hull hull, size_t corner)
{
    return point_minus(hull.corners[hull_next(hull, corner)], hull.corners[corner]);
}

/* Replaces the points, which may repeat, by the corners of their hull. */
bool hull_of_points(PointArray *points, Status *status);

/* The same for distinct points in order of y, then x. `corners` needs room for one more than them.
 */
Hull hull_of_sorted(const Point *points, size_t count, Point *corners);

/* The hull of the unit squares whose least corners have this hull, which is not empty and starts as
 * described above. `corners` needs room for four more than it has. */
Hull hull_grown(Hull hull, Point *corners);

Int128 hull_twice_area(Hull hull);

/* Lattice points in or on the hull, by Pick's theorem. */
Int128 hull_lattice_points(Hull hull);

#endif
