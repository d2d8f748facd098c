/* Where columns come from: the basic measures, and the accumulators, each of which has a file here.
 */
#ifndef FIGURES_COLUMNS_ACCUMULATORS_H
#define FIGURES_COLUMNS_ACCUMULATORS_H

#include "figures/measure/measures.h"

extern const Column basic_columns[];
extern const size_t basic_column_count;

extern const Accumulator contiguity_accumulator, convexity_accumulator, cores_accumulator,
    largest_square_accumulator, moments_accumulator, nearest_accumulator, nodata_accumulator,
    row_sizes_accumulator, shape_indices_accumulator, values_accumulator;

#endif
