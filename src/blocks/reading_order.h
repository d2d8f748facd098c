/* Positions in reading order for things that are spread over the blocks. */
#ifndef BLOCKS_READING_ORDER_H
#define BLOCKS_READING_ORDER_H

#include "topo/topology.h"

/* Collective. `counts` holds how many things this block has in each of its image rows, and is
 * replaced by how many of the whole image come before them. `rows` is the same along a grid row.
 * Returns the image's total. Miller and Stout, Lemma 7. */
int64_t reading_order_offsets(Topology *topo, int64_t *counts, size_t rows);

/* The same for a grid of one column, with a count for each of this block's bands. */
int64_t band_order_offsets(Topology *topo, int64_t *counts, int bands);

#endif
