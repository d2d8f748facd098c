/* Carries a figure's convexity to its row, if that was decided before its corners came together. */
#ifndef FIGURES_COLUMNS_CONVEXITY_H
#define FIGURES_COLUMNS_CONVEXITY_H

#include "figures/core/accumulator.h"

/* For NEED_VERDICT, in the extras of a whole figure. */
void convexity_record(const Request *request, uint8_t *extras, bool is_convex);

#endif
