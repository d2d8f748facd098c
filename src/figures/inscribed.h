/* The largest upright square of pixels within each figure. */
#ifndef FIGURES_INSCRIBED_H
#define FIGURES_INSCRIBED_H

#include "figures/census.h"

/* Collective, after census_number in a survey with NEED_LABELS. Sets the census's square_sides.
 * Reads the block twice. */
void census_inscribe_squares(Census *census);

#endif
