/* Which pieces are one figure. This knows nothing of where they lie. */
#ifndef FIGURES_MERGE_CONTACTS_H
#define FIGURES_MERGE_CONTACTS_H

#include "topo/topology.h"

/* Pieces are known by their first pixels. The other block finds the same contact from its side. */
typedef struct {
    uint64_t piece, other;
    uint64_t figure; /* the first pixel of all that `piece` is known to hang together with */
} Contact;

typedef ARRAY(Contact) ContactArray;

/* Collective. Sets every contact's `figure`. Each rank of the merge tree settles the contacts
 * between its blocks, and passes up only those on their common border. */
void contacts_resolve(Topology *topo, ContactArray *contacts);

#endif
