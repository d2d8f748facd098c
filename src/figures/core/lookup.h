/* Asks the blocks that know. */
#ifndef FIGURES_CORE_LOOKUP_H
#define FIGURES_CORE_LOOKUP_H

#include "topo/topology.h"

typedef struct {
    int (*block_of)(uint64_t key, const void *user);
    uint64_t (*answer)(uint64_t key, const void *user); /* called on that block */
    const void *user;
} Directory;

/* Collective. Replaces every key by its answer. */
void lookup_all(Topology *topo, const Directory *directory, uint64_t *keys, size_t count);

#endif
