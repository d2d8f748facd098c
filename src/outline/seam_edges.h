/* The edges that walks have on the borders of their blocks. Where two run against each other, the
 * figure goes on across the seam: the edges cancel, and their parts are one. */
#ifndef OUTLINE_SEAM_EDGES_H
#define OUTLINE_SEAM_EDGES_H

#include "base/box.h"
#include "base/key_sets.h"
#include "outline/walk.h"

typedef struct {
    Corner from, to;
    uint64_t part;
} SeamEdge;

typedef ARRAY(SeamEdge) SeamEdgeArray;

static inline bool lies_on_border(Corner from, Corner to, Box block)
{
    return from.y == to.y ? from.y == block.top || from.y == block.bottom
                          : from.x == block.left || from.x == block.right;
}

/* Replaces the edges by what does not cancel, and joins the parts of what does. */
void seams_cancel(SeamEdgeArray *edges, KeySets *sets, Status *status);

#endif
