#ifndef FIGURES_MERGE_BY_VALUE_H
#define FIGURES_MERGE_BY_VALUE_H

#include "figures/core/store.h"

/* Collective, once the seams are compared. Joins and stores figures that need not be connected. */
void merge_by_value(Store *store);

#endif
