/* Circles through lattice points, compared without rounding. */
#ifndef GEOMETRY_EXACT_CIRCLE_H
#define GEOMETRY_EXACT_CIRCLE_H

#include "geometry/point.h"

/* Through three points that are not in line or, if `apex` is `from`, on that chord as a diameter.
 * Zeroed, it has no size. */
typedef struct {
    Point from, to, apex;
} ExactCircle;

/* By size: -1, 0 or 1. */
int circle_compare(ExactCircle a, ExactCircle b);

bool circle_passes_through(ExactCircle circle, Point point);

#endif
