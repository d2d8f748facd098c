/* Each block's neighbours along the four chains, however many empty blocks lie between. */
#ifndef HULL_NEIGHBOURS_H
#define HULL_NEIGHBOURS_H

#include "hull/quarters.h"

/* Mirrored, or NOWHERE. Of the blocks below or to the right, the highest point comes before this
 * block's. Of those above or to the left, the rightmost comes after. */
typedef struct {
    Point before[QUARTERS], after[QUARTERS];
} Neighbours;

/* Collective. `own` are the ends of this block's chains. Each block's points must lie in its cell
 * of the grid. No message depends on the points in size. */
Neighbours neighbours_find(Topology *topo, const Extremes *own);

#endif
