/* Numbers distinct 64-bit keys 0, 1, 2, ... as they come, to index arrays kept beside it. */
#ifndef BASE_INDEX_H
#define BASE_INDEX_H

#include "base/sort.h"

#define INDEX_NONE SIZE_MAX

typedef struct {
    Keyed *slots; /* a slot's value is its key's number plus one, or 0 if it is free */
    size_t count, capacity;
} Index;

size_t index_find(const Index *index, uint64_t key);

/* The key's number, which for a new key is the former count. INDEX_NONE if out of memory. */
size_t index_add(Index *index, uint64_t key, Status *status);

void index_free(Index *index);

#endif
