/* The size of a pixel on the ellipsoid, row by row, as integers that add up in any order. */
#ifndef FIGURES_CORE_ROW_SIZES_H
#define FIGURES_CORE_ROW_SIZES_H

#include "figures/core/request.h"

typedef struct {
    const Ground *ground;
    int area_exponent, length_exponent; /* a unit is 2^exponent square metres, or metres */
} Weights;

typedef struct {
    int64_t area, top_edge, side_edge;
} RowWeight;

/* The same on every rank. Zero without NEED_ROW_WEIGHTS. */
Weights weights_of(const Survey *survey);

RowWeight weights_in_row(const Weights *weights, int32_t row);

#endif
