/* Lines that come at the first quarter from outside, with rational slopes. */
#ifndef HULL_SLOPE_H
#define HULL_SLOPE_H

#include "geometry/point.h"
#include "geometry/product.h"

/* The normal of such a line. Neither part is negative. */
typedef struct {
    Int128 x, y;
} Normal;

/* Headings 0 to 2 * scale turn from the x axis to the y axis along two sides of a square, so
 * neighbours differ by 1 / scale in slope, and by no more than that in radians. */
static inline Normal normal_at(Int128 scale, Int128 heading)
{
    return heading <= scale ? (Normal){scale, heading} : (Normal){2 * scale - heading, scale};
}

/* 1 if the line meets `a` before `b`, -1 if after, and 0 if it meets both at once. */
static inline int normal_compare(Normal normal, Point a, Point b)
{
    Point step = point_minus(a, b);
    if (!((normal.x | normal.y) >> 63)) {
        Int128 lead = point_dot((Point){(int64_t)normal.x, (int64_t)normal.y}, step);
        return COMPARE(lead, 0);
    }
    int across = normal.x ? COMPARE(step.x, 0) : 0;
    int up = normal.y ? COMPARE(step.y, 0) : 0;
    if (across * up >= 0)
        return COMPARE(across + up, 0);
    return across * product_compare((Product){normal.x, llabs(step.x), 1},
                                    (Product){normal.y, llabs(step.y), 1});
}

#endif
