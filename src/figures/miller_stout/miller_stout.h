/* What figures_merge does, with the messages of Miller and Stout's pyramid algorithms. */
#ifndef FIGURES_MILLER_STOUT_MILLER_STOUT_H
#define FIGURES_MILLER_STOUT_MILLER_STOUT_H

#include "figures/core/store.h"

/* Collective, in place of partition_connect. Each rank gets one block, and the blocks lie as the
 * ranks do: on the squarest grid, unless the user has chosen one. */
bool miller_stout_connect(Request *request);

/* Collective. */
void figures_miller_stout(Store *store);

#endif
