/* Where the pieces of adjacent blocks touch. */
#ifndef FIGURES_MERGE_SEAMS_H
#define FIGURES_MERGE_SEAMS_H

#include "figures/core/store.h"

/* Pieces are known by their first pixels. The other block finds the same contact from its side. */
typedef struct {
    uint64_t piece, other;
    uint64_t figure; /* the first pixel of all that `piece` is known to hang together with */
} Contact;

typedef ARRAY(Contact) ContactArray;

/* Collective. Swaps borders with the adjacent blocks and lists the contacts. Also corrects the sums
 * of the cut pieces for what lies across the seams, so that they add up to their figures'. */
void seams_compare(Store *store, ContactArray *contacts);

/* Collective. Sets every contact's `figure`. Miller and Stout, Theorem 23: each rank of the merge
 * tree settles the contacts between its blocks, and passes up only those on their common border. */
void contacts_resolve(Topology *topo, ContactArray *contacts);

#endif
