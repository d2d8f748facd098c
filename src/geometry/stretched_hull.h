/* The sizes of a small hull whose pixels are not square. Doubles choose the rectangle and the
 * circle. Where rounding might choose otherwise than exact numbers, both choices have the same size
 * to some thirteen digits, but need not lie in the same place. So this gives no centres and no
 * axis. */
#ifndef GEOMETRY_STRETCHED_HULL_H
#define GEOMETRY_STRETCHED_HULL_H

#include "geometry/enclose.h"

enum { STRETCHED_CORNERS = 16 };

/* Offsets from the first corner, which follows the last to fill up a pair. */
typedef struct {
    size_t count;
    double x[STRETCHED_CORNERS + 2], y[STRETCHED_CORNERS + 2];
} StretchedHull;

/* A step of one column becomes `col`, and of one row `row`. False if the hull has too few or too
 * many corners, or if those steps are so unlike that doubles would lose digits. */
bool stretched_hull_make(StretchedHull *stretched, Hull hull, Spot col, Spot row);

double stretched_diameter(const StretchedHull *hull);
Rectangle stretched_rectangle(const StretchedHull *hull);
double stretched_radius(const StretchedHull *hull);

#endif
