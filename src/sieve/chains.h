/* Follows every small patch's chain of pointers to the first large patch.
 *
 * Being neighbours is mutual, and so is the contact that breaks ties. A chain that meets no large
 * patch therefore ends in two small ones that point to each other, never in a longer ring.
 *
 * Each block follows its chains as far as its own patches go. The rest is pointer jumping among the
 * patches at which chains leave blocks: a chain over n seams takes log n rounds. */
#ifndef SIEVE_CHAINS_H
#define SIEVE_CHAINS_H

#include "sieve/pointers.h"

/* Collective. The label of a patch that is absorbed gets its new value for an id; every other
 * label's address becomes 0. Returns how many of this block's own patches are absorbed. */
int64_t chains_follow(Pointers *pointers);

#endif
