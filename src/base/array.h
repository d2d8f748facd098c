/* Allocation that reports to a Status, and typed growable arrays. A zeroed array is empty. */
#ifndef BASE_ARRAY_H
#define BASE_ARRAY_H

#include "base/status.h"

#include <stdlib.h>
#include <string.h>

/* Zeroed memory for free(), or NULL with the failure recorded. A count of 0 is no failure. */
void *memory_new(size_t count, size_t size, Status *status);
/* The same for memory that will all be used. If there is much, it asks for huge pages, which spare
 * most page faults and TLB misses. */
void *memory_new_dense(size_t count, size_t size, Status *status);
char *memory_copy_text(const char *text, Status *status);

/* Frees nothing and returns `items` if it fails. For the macros below. */
void *array_grow(void *items, size_t *capacity, size_t count, size_t extra, size_t size,
                 Status *status);

#define ARRAY(Type)                                                   \
    struct {                                                          \
        Type *items; /* NOLINT(bugprone-macro-parentheses): a type */ \
        size_t count, capacity;                                       \
    }

static inline bool array_result(bool done)
{
    return done;
}

/* The macros take a pointer to the array, and evaluate their arguments more than once. All but the
 * last yield whether there was memory, and change nothing if not. */
#define array_has_room(array, extra) \
    ((array)->items && (array)->capacity - (array)->count >= (size_t)(extra))

#define array_reserve(array, extra, status)                                                       \
    array_result(array_has_room(array, extra) ||                                                  \
                 ((array)->items = array_grow((array)->items, &(array)->capacity, (array)->count, \
                                              (extra), sizeof *(array)->items, (status)),         \
                  array_has_room(array, extra)))

#define array_push(array, item, status)             \
    array_result(array_reserve(array, 1, status) && \
                 ((array)->items[(array)->count] = (item), (array)->count++, true))

#define array_append(array, source, length, status)                                    \
    array_result((length) == 0 || (array_reserve(array, length, status) &&             \
                                   (memcpy((array)->items + (array)->count, (source),  \
                                           (size_t)(length) * sizeof *(array)->items), \
                                    (array)->count += (size_t)(length), true)))

#define array_free(array) \
    (free((array)->items), (array)->items = NULL, (void)((array)->count = (array)->capacity = 0))

#endif
