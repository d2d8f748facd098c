/* The edges that walks have on the borders of their blocks. Where two run against each other, the
 * figure goes on across the seam: the edges cancel, and their parts are one. */
#ifndef OUTLINE_SEAM_EDGES_H
#define OUTLINE_SEAM_EDGES_H

#include "base/box.h"
#include "base/index.h"
#include "outline/walk.h"

typedef struct {
    Corner from, to;
    uint64_t part;
} SeamEdge;

typedef ARRAY(SeamEdge) SeamEdgeArray;

/* Union-find over the names of parts. Zeroed, every part is on its own. */
typedef struct {
    Index numbers;
    KeyedArray members; /* by number: a name, and the number of its parent */
} PartSets;

static inline bool lies_on_border(Corner from, Corner to, Box block)
{
    return from.y == to.y ? from.y == block.top || from.y == block.bottom
                          : from.x == block.left || from.x == block.right;
}

/* Replaces the edges by what does not cancel, and joins the parts of what does. */
void seams_cancel(SeamEdgeArray *edges, PartSets *sets, Status *status);

/* The least name among the parts that are one with this. */
uint64_t part_sets_find(PartSets *sets, uint64_t part);
void part_sets_free(PartSets *sets);

#endif
