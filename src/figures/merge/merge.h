/* The second step: puts the pieces of each figure together on the block of its first pixel. */
#ifndef FIGURES_MERGE_MERGE_H
#define FIGURES_MERGE_MERGE_H

#include "figures/core/store.h"

/* Collective. */
void figures_merge(Store *store);

#endif
