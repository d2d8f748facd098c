/* Lattice points, and the exact predicates on them. */
#ifndef GEOMETRY_POINT_H
#define GEOMETRY_POINT_H

#include "base/array.h"
#include "base/numbers.h"

/* All of geometry/ is exact for coordinates up to this size. */
#define POINT_LIMIT INT64_C(1000000000000000000)

typedef struct {
    int64_t x, y;
} Point;

typedef ARRAY(Point) PointArray;

/* A place between lattice points: a result, never the input of a decision. */
typedef struct {
    double x, y;
} Spot;

static inline bool point_equal(Point a, Point b)
{
    return a.x == b.x && a.y == b.y;
}

static inline Point point_minus(Point a, Point b)
{
    return (Point){a.x - b.x, a.y - b.y};
}

static inline Int128 point_dot(Point a, Point b)
{
    return (Int128)a.x * b.x + (Int128)a.y * b.y;
}

static inline Int128 point_cross(Point a, Point b)
{
    return (Int128)a.x * b.y - (Int128)a.y * b.x;
}

/* Twice the signed area of the triangle. Positive is counter-clockwise if y grows upwards, and so
 * clockwise on the screen. */
static inline Int128 point_turn(Point a, Point b, Point c)
{
    return point_cross(point_minus(b, a), point_minus(c, a));
}

#endif
