/* The gap between the hulls of two sets of pixels, neither of which any rank holds in full. */
#ifndef HULL_WIDEST_GAP_H
#define HULL_WIDEST_GAP_H

#include "geometry/hull.h"
#include "topo/topology.h"

/* Along `normal`, the first set ends at `low` and the second begins at `high`. */
typedef struct {
    Point normal;
    int64_t low, high;
} Gap;

/* Collective. `own` are the hulls of this rank's parts of the two sets, neither of which is empty
 * on all ranks. Returns the widest gap that is parallel to an axis or to an edge of either whole
 * hull, or zeros if the hulls meet. */
Gap widest_gap(Topology *topo, const Hull own[2]);

#endif
