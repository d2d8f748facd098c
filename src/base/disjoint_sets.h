/* Union-find over the numbers 0, 1, 2, ... A set is named by its least member. */
#ifndef BASE_DISJOINT_SETS_H
#define BASE_DISJOINT_SETS_H

#include "base/array.h"
#include "base/numbers.h"

/* Each member's parent. Zeroed, it has no members. */
typedef ARRAY(uint32_t) DisjointSets;

/* Room for this many calls of sets_add. */
static inline bool sets_reserve(DisjointSets *sets, size_t extra, Status *status)
{
    return sets->count + extra <= UINT32_MAX
               ? array_reserve(sets, extra, status)
               : status_fail(status, "one rank has too many pieces to join: use more ranks");
}

/* A new member, in a set of its own. */
static inline uint32_t sets_add(DisjointSets *sets)
{
    uint32_t member = (uint32_t)sets->count++;
    return sets->items[member] = member;
}

static inline uint32_t sets_find(DisjointSets *sets, uint32_t member)
{
    uint32_t *parents = sets->items;
    while (parents[member] != member)
        member = parents[member] = parents[parents[member]];
    return member;
}

/* Returns the name of the union. */
static inline uint32_t sets_join(DisjointSets *sets, uint32_t a, uint32_t b)
{
    a = sets_find(sets, a);
    b = sets_find(sets, b);
    return sets->items[MAX(a, b)] = MIN(a, b);
}

#endif
