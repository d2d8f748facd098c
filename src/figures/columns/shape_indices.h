#ifndef FIGURES_COLUMNS_SHAPE_INDICES_H
#define FIGURES_COLUMNS_SHAPE_INDICES_H

#include <math.h>
#include <stdint.h>

/* The least perimeter that so many pixels can have: that of a square, with up to two more sides. */
static inline int64_t least_perimeter(int64_t pixels)
{
    int64_t side = (int64_t)sqrt((double)pixels);
    side -= side * side > pixels;
    return 4 * side + 2 * (pixels > side * side) + 2 * (pixels > side * (side + 1));
}

#endif
