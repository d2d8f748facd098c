/* The regular polygon around the unit circle. It is turned by plain arithmetic, because sines may
 * differ in their last bit from one CPU to another. */
#ifndef GEOMETRY_REGULAR_H
#define GEOMETRY_REGULAR_H

#include "geometry/point.h"

/* The corner after `corner`, turning from x towards y. `half_side` is tan(pi / sides), and from
 * {1, half_side} the polygon has a side square to each axis. */
static inline Spot regular_polygon_next(Spot corner, double half_side)
{
    double squared = half_side * half_side;
    Spot turn = {(1 - squared) / (1 + squared), 2 * half_side / (1 + squared)};
    return (Spot){corner.x * turn.x - corner.y * turn.y, corner.x * turn.y + corner.y * turn.x};
}

#endif
