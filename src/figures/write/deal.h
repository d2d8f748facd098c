/* Deals the numbered figures out anew, so that each block has an equal share of consecutive rows
 * of the table. Then all measure equally long, and each writes one piece of the file. */
#ifndef FIGURES_WRITE_DEAL_H
#define FIGURES_WRITE_DEAL_H

#include "figures/core/store.h"

/* Collective. Afterwards the store knows nothing of pixels: only store_next is of use. Blocks that
 * have whole rows and nearly equal shares keep their figures. */
void store_deal(Store *store);

#endif
