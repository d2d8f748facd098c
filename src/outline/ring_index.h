/* A list of rings, or of polygons, that may be longer than memory holds. */
#ifndef OUTLINE_RING_INDEX_H
#define OUTLINE_RING_INDEX_H

#include "base/spool.h"

/* An index is a spool to which these were appended. */
typedef struct {
    uint64_t part, corner; /* by which it sorts */
    uint64_t start, count;
} RingEntry;

static inline uint64_t ring_index_count(const Spool *index)
{
    return index->size / sizeof(RingEntry);
}

/* Zeros after a failure. */
static inline RingEntry ring_index_at(Spool *index, uint64_t i)
{
    const RingEntry *entry = spool_item(index, i, sizeof *entry, false);
    return entry ? *entry : (RingEntry){0};
}

void ring_index_sort(Spool *index);

#endif
