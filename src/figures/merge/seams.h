/* Where the pieces of adjacent blocks touch. */
#ifndef FIGURES_MERGE_SEAMS_H
#define FIGURES_MERGE_SEAMS_H

#include "figures/core/store.h"
#include "figures/merge/contacts.h"

/* Collective. Swaps borders with the adjacent blocks and lists the contacts. Also corrects the sums
 * of the cut pieces for what lies across the seams, so that they add up to their figures'. */
void seams_compare(Store *store, ContactArray *contacts);

#endif
