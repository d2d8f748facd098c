/* From the whole walks of a figure to polygons that are valid as the OGC defines it: one for each
 * 4-connected piece, with rings that may touch each other at corners, but never themselves. */
#ifndef OUTLINE_RINGS_H
#define OUTLINE_RINGS_H

#include "outline/ring_store.h"

enum { RING_SET_MANY_CORNERS = 1 << 15 };

/* It must not move. */
typedef struct {
    Status *status;
    bool may_have_parts;
    size_t most_corners;    /* an outline of more is a LongOutline */
    ARRAY(uint32_t) visits; /* a hash table of places in the walk that is being split */
    uint32_t last_visit;    /* slots up to this are free */

    size_t corner_count;
    Buffer loose;     /* the loops as they came */
    KeyedArray order; /* each loop's first corner, and its offset */
    RingStore store;  /* takes them all over once the outline is long */

    Shape shape;
    CornerArray arranged;
    ARRAY(Ring) rings;
} RingSet;

void ring_set_open(RingSet *set, Scratch *scratch, bool may_have_parts);

/* Spoils the walk. */
void ring_set_add(RingSet *set, CornerArray *walk, uint64_t part);

/* The rings added since the last call, which last until the next is added. Each starts at its first
 * corner in reading order. Polygons, and the holes of each, come in the order of those corners.
 * NULL after a failure. */
Shape *ring_set_arrange(RingSet *set, KeySets *parts);

/* Accepts one that is zeroed. */
void ring_set_free(RingSet *set);

#endif
