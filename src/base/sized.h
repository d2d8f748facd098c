/* The public structs that start with their own size. A caller built against an earlier release
 * has shorter ones. */
#ifndef BASE_SIZED_H
#define BASE_SIZED_H

#include "base/numbers.h"

#include <string.h>

/* Copies what the caller has, and zeroes the rest. */
static inline void sized_read(void *ours, size_t our_size, const void *theirs)
{
    memset(ours, 0, our_size);
    if (theirs)
        memcpy(ours, theirs, MIN(*(const size_t *)theirs, our_size));
    *(size_t *)ours = our_size;
}

/* Fills as much as the caller has room for. */
static inline void sized_write(void *theirs, const void *ours, size_t our_size)
{
    size_t size = theirs ? MIN(*(const size_t *)theirs, our_size) : 0;
    if (size > sizeof size)
        memcpy((size_t *)theirs + 1, (const size_t *)ours + 1, size - sizeof size);
}

#endif
