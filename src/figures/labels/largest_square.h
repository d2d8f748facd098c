/* The largest upright square of pixels within each figure. */
#ifndef FIGURES_LABELS_LARGEST_SQUARE_H
#define FIGURES_LABELS_LARGEST_SQUARE_H

#include "figures/core/store.h"

/* Collective, after census_number in a survey with NEED_LABELS. Sets the census's square_sides.
 * Reads the block twice. */
void census_inscribe_squares(Census *census);

#endif
