/* From the whole walks of a figure to polygons that are valid as the OGC defines it: one for each
 * 4-connected piece, with rings that may touch each other at corners, but never themselves. */
#ifndef OUTLINE_RINGS_H
#define OUTLINE_RINGS_H

#include "outline/seam_edges.h"

typedef struct {
    size_t first, count; /* of its corners */
    uint64_t part;
} Loop;

/* Zeroed but for its status, it is ready. */
typedef struct {
    Status *status;
    ARRAY(uint32_t) visits; /* a hash table of places in the walk that is being split */
    CornerArray loose, arranged;
    ARRAY(Loop) loops; /* of the loose corners */
    KeyedArray order;
    ARRAY(Ring) rings;
} RingSet;

/* Spoils the walk. */
void ring_set_add(RingSet *set, CornerArray *walk, uint64_t part);

/* The rings added since the last call, which last until the next is added. Each starts at its first
 * corner in reading order. Polygons, and the holes of each, come in the order of those corners. */
Shape ring_set_arrange(RingSet *set, KeySets *parts);

void ring_set_free(RingSet *set);

#endif
