/* Traces a region that is known by its vertical edges, in O(n log n) time for n of them. */
#ifndef OUTLINE_EDGE_SWEEP_H
#define OUTLINE_EDGE_SWEEP_H

#include "outline/contour.h"

/* Not collective. Takes and frees mail whose parcels are arrays of VerticalEdge, and returns the
 * walks as tracer_finish does, with no figure and no owner. */
Buffer edge_sweep(Buffer *edges, Status *status);

#endif
