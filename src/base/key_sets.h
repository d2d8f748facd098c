/* Disjoint sets of 64-bit keys. A set is named by its least key. */
#ifndef BASE_KEY_SETS_H
#define BASE_KEY_SETS_H

#include "base/disjoint_sets.h"
#include "base/index.h"

/* Zeroed, every key is in a set of its own. */
typedef struct {
    Index numbers;
    DisjointSets sets;
    KeyedArray members; /* each key that was joined, and for one that heads a set its least */
} KeySets;

void key_sets_join(KeySets *sets, uint64_t a, uint64_t b, Status *status);
uint64_t key_sets_find(KeySets *sets, uint64_t key);
void key_sets_free(KeySets *sets);

#endif
