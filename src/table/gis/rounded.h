/* Real cells for the formats that store binary numbers. */
#ifndef TABLE_GIS_ROUNDED_H
#define TABLE_GIS_ROUNDED_H

#include "table/table.h"

#include <math.h>

/* The number that a CSV shows. */
static inline double cell_rounded(const Cell *cell)
{
    double value = cell->as.real;
    double scale = 1;
    for (int i = 0; i < cell->decimals; i++)
        scale *= 10;
    if (cell->decimals < 0 || !(fabs(value * scale) < 1e15))
        return value;
    double whole = (double)(int64_t)fabs(value);
    double units = whole * scale + (double)(int64_t)((fabs(value) - whole) * scale + 0.5);
    return (value < 0 && units > 0 ? -units : units) / scale;
}

#endif
