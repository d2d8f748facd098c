/* Drops most inner points of a cloud in three passes, with comparisons alone. */
#ifndef HULL_PREFILTER_H
#define HULL_PREFILTER_H

#include "geometry/point.h"

/* Appends the points x, y, x, y, ... to `kept`, but for some that have another point in each of
 * their four open quadrants. */
bool prefilter_points(const int64_t *coordinates, size_t count, PointArray *kept, Status *status);

#endif
