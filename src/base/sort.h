/* Sorting by integer keys in linear time. */
#ifndef BASE_SORT_H
#define BASE_SORT_H

#include "base/array.h"

typedef struct {
    uint64_t key, value;
} Keyed;

typedef ARRAY(Keyed) KeyedArray;

/* Ascending and stable. */
bool sort_keyed(Keyed *items, size_t count, Status *status);

/* The first of the sorted items whose key is not below `key`, or `count`. */
size_t search_keyed(const Keyed *items, size_t count, uint64_t key);

#endif
