/* Traces a region that is known by its vertical edges, in O(n log n) time for n of them. */
#ifndef OUTLINE_EDGE_SWEEP_H
#define OUTLINE_EDGE_SWEEP_H

#include "outline/contour.h"
#include "outline/walk_store.h"

/* Not collective. Takes and frees mail whose parcels are arrays of VerticalEdge. The figure of all
 * the walks is FIGURE_ELSEWHERE. */
void edge_sweep(Buffer *edges, WalkStore *walks);

#endif
