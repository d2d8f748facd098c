/* The rings of an outline that is too long to hold. They wait in spools, and one at a time is
 * unpacked. */
#ifndef OUTLINE_RING_STORE_H
#define OUTLINE_RING_STORE_H

#include "base/key_sets.h"
#include "outline/ring_index.h"
#include "outline/walk.h"

/* It must not move. */
typedef struct {
    LongOutline outline;
    Spool code;     /* an entry for each ring: the lengths of its edges, as signed varints */
    Spool rings;    /* their index: where the code starts, and how many corners it has */
    Spool polygons; /* likewise: where their rings start in that index, and how many they have */
    CornerArray corners; /* of one ring */

    Shape loaded;
    ARRAY(Ring) loaded_rings;
    CornerArray loaded_corners;
} RingStore;

void ring_store_open(RingStore *store, Scratch *scratch);

/* The ring is to start at the corner `first`. */
void ring_store_add(RingStore *store, const Corner *corners, size_t count, size_t first,
                    uint64_t part);

/* After the last ring. The order is that of ring_set_arrange. */
Shape *ring_store_arrange(RingStore *store, KeySets *parts);

/* Leaves it empty, for another outline. Accepts one that is zeroed. */
void ring_store_clear(RingStore *store);

#endif
