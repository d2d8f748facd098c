#ifndef FIGURES_MERGE_REGROUP_H
#define FIGURES_MERGE_REGROUP_H

#include "figures/core/piece_map.h"

/* The block that is to have the pieces of a key. */
typedef int Destination(const Request *request, uint64_t key);

/* Collective. Moves every piece of the map to its destination, where those of one key are joined.
 */
void regroup(const Request *request, PieceMap *map, Destination *destination);

#endif
