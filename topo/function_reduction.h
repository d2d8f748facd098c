/* Miller and Stout's "reducing a function" (Lemmas 5 and 6), on a level with a node for each item.
 * On a mesh or a hypercube, the top-left corner of the grid stands in for that level. */
#ifndef TOPO_FUNCTION_REDUCTION_H
#define TOPO_FUNCTION_REDUCTION_H

#include "topo/topology.h"

/* Items of one size, on the nodes of a level. */
typedef struct {
    Topology *topo;
    size_t item_size;
    Buffer items; /* this rank's. The caller frees them. */

    int height;   /* of the level in a pyramid */
    Grid nodes;   /* of the level */
    int row, col; /* of this rank's node, or TOPO_NONE */
} ItemLevel;

/* Collective. The sparse pyramid write (Lemma 4) of every rank's items, `total` in all. */
ItemLevel topo_write_to_level(Topology *topo, const void *items, size_t count, size_t item_size,
                              int64_t total);

/* g(a) is the combination of f(a, b) over all items b, or of f(a, b, c) over all b and c. Values
 * start as zeros, which `combine` must take for nothing. It must also be commutative. */
typedef struct {
    size_t value_size;
    bool is_of_triples;
    /* Combines `value` with f(a, b), or with f(a, b, c) for each of `count` items c. */
    void (*apply)(void *value, const void *a, const void *b, const void *cs, size_t count,
                  void *user);
    Combine *combine; /* of one value */
    void *user;
} ReducedFunction;

/* Collective. Replaces `values` by g(a) for each of this rank's items, in their order. */
void topo_reduce_function(const ItemLevel *level, const ReducedFunction *function, Buffer *values);

#endif
