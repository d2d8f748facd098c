/* Miller and Stout's "reducing a function" (Lemmas 5 and 6), from a level with a node for each
 * item. A mesh or a hypercube has no level but its base. */
#ifndef TOPO_FUNCTION_REDUCTION_H
#define TOPO_FUNCTION_REDUCTION_H

#include "topo/topology.h"

/* Items of one size, spread evenly over the nodes of a level. Each starts with its number, an
 * int64_t from 0 to total - 1. */
typedef struct {
    Topology *topo;
    size_t item_size;
    int64_t total;
    Buffer items; /* this rank's, by rising number. The caller frees them. */
} ItemLevel;

/* Collective. The sparse pyramid write (Proposition 4) of every rank's items, at least one in all.
 */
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
