/* Mail that stays within one of the aligned rectangles of blocks into which the grid divides, in
 * all of them at once. A pyramid carries it across one of its levels. On a mesh or a hypercube that
 * level is the blocks themselves. A node of a level is known by the top-left block under it.
 *
 * Unlike topo_route, these keep no order among parcels. And where the network has another shape
 * than the grid, a "block" here is a place in that shape. */
#ifndef TOPO_SUBGRID_H
#define TOPO_SUBGRID_H

#include "topo/topology.h"

typedef struct {
    int row_bits, col_bits; /* it has 2^row_bits x 2^col_bits blocks, or fewer at the grid's edge */
    int level;
} Subgrid;

/* Collective. Miller and Stout, Lemma 3: chooses the highest level that is wide enough, if every
 * block along a side has as many items as the fullest. False if there are none, or on failure. */
bool subgrid_choose_level(Topology *topo, Subgrid *subgrid, size_t items);

/* Not collective. The node that this rank plays, or TOPO_NONE. */
int subgrid_own_node(const Topology *topo, Subgrid subgrid);
/* Not collective. Any node of the subgrid that has this block, for hashes that are spread evenly.
 */
int subgrid_pick_node(const Topology *topo, Subgrid subgrid, int block, uint64_t hash);

/* All of these are collective, and replace the mail by that which has come. */

/* Proposition 4, the sparse pyramid write: from blocks to nodes of the level, whatever the address.
 * Fills in `from`. */
void subgrid_rise(Topology *topo, Subgrid subgrid, Buffer *mail);
/* From nodes to the nodes over the addresses. Fills in `from`. */
void subgrid_cross(Topology *topo, Subgrid subgrid, Buffer *mail);
/* From the nodes of a level above the base to the children over the addresses, and the way back. */
void subgrid_lower(Topology *topo, int level, Buffer *mail);
void subgrid_lift(Topology *topo, int level, Buffer *mail);
/* From nodes to blocks. */
void subgrid_fall(Topology *topo, Subgrid subgrid, Buffer *mail);
/* From blocks to blocks: up, across and down. */
void subgrid_route(Topology *topo, Subgrid subgrid, Buffer *mail);

#endif
