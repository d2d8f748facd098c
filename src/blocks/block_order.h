/* A scan over all blocks, in the order of their numbers. */
#ifndef BLOCKS_BLOCK_ORDER_H
#define BLOCKS_BLOCK_ORDER_H

#include "topo/topology.h"

enum { BLOCK_ORDER_MOST_BYTES = 64 };

/* Collective. `value` becomes the combination of all earlier blocks' values. Zeros must be neutral
 * to `combine`. A rank without a block keeps its value, which does not count. */
void block_order_scan(Topology *topo, void *value, size_t size, Combine *combine);

#endif
