/* The largest upright square of pixels within each figure. */
#ifndef FIGURES_LABELS_LARGEST_SQUARE_H
#define FIGURES_LABELS_LARGEST_SQUARE_H

#include "figures/core/store.h"

/* Collective, after store_number in a request with NEED_LABELS. Sets the store's square_sides.
 * Reads the block twice. */
void largest_squares_find(Store *store);

#endif
