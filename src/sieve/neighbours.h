/* Finds the largest neighbour of every small patch. Each block compares its own rows, and then its
 * outermost pixels with those of the blocks around it. */
#ifndef SIEVE_NEIGHBOURS_H
#define SIEVE_NEIGHBOURS_H

#include "sieve/pointers.h"

/* Collective. Leaves each pointer with the block that owns its patch. */
void pointers_aim(Pointers *pointers);

#endif
