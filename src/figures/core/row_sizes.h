/* The size of a pixel on the ellipsoid, row by row, as integers that add up in any order. */
#ifndef FIGURES_CORE_ROW_SIZES_H
#define FIGURES_CORE_ROW_SIZES_H

#include "figures/core/request.h"

typedef struct {
    const Georef *georef;
    int area_exponent, length_exponent; /* a unit is 2^exponent square metres, or metres */
} RowSizes;

typedef struct {
    int64_t area, top_edge, side_edge;
} RowSize;

/* The same on every rank. Zero without NEED_ROW_SIZES. */
RowSizes row_sizes_of(const Request *request);

RowSize row_size_at(const RowSizes *row_sizes, int32_t row);

#endif
