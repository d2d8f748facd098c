/* The box around shapes on a map. */
#ifndef TABLE_GIS_EXTENT_H
#define TABLE_GIS_EXTENT_H

#include "base/numbers.h"

#include <math.h>

typedef struct {
    double min_x, max_x, min_y, max_y;
} Extent;

static inline Extent extent_of_nothing(void)
{
    return (Extent){INFINITY, -INFINITY, INFINITY, -INFINITY};
}

static inline Extent extent_around(Extent a, Extent b)
{
    return (Extent){MIN(a.min_x, b.min_x), MAX(a.max_x, b.max_x), MIN(a.min_y, b.min_y),
                    MAX(a.max_y, b.max_y)};
}

#endif
