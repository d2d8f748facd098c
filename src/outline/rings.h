/* From the whole walks of a figure to polygons that are valid as the OGC defines it: one for each
 * 4-connected piece, with rings that may touch each other at corners, but never themselves. */
#ifndef OUTLINE_RINGS_H
#define OUTLINE_RINGS_H

#include "base/spool.h"
#include "outline/seam_edges.h"

/* An outline of more corners is held in memory only once. */
enum { RING_SET_MANY_CORNERS = 1 << 16 };

/* Zeroed but for its first two fields and the spool's scratch, it is ready. */
typedef struct {
    Status *status;
    bool may_have_parts;
    ARRAY(uint32_t) visits; /* a hash table of places in the walk that is being split */
    uint32_t last_visit;    /* slots up to this are free */

    Buffer loose;  /* the loops as they came, */
    Spool spilled; /* and those after RING_SET_MANY_CORNERS */
    size_t corner_count;
    KeyedArray order; /* each loop's first corner, and its offset */

    CornerArray arranged;
    ARRAY(Ring) rings;
} RingSet;

/* Spoils the walk. */
void ring_set_add(RingSet *set, CornerArray *walk, uint64_t part);

/* The rings added since the last call, which last until the next is added. Each starts at its first
 * corner in reading order. Polygons, and the holes of each, come in the order of those corners. */
Shape ring_set_arrange(RingSet *set, KeySets *parts);

void ring_set_free(RingSet *set);

#endif
