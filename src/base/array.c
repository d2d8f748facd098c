#include "base/array.h"

#include "base/numbers.h"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

enum { HUGE_BYTES = 4 << 20 };

/* The advice covers the whole mapping, since realloc could not move one that is split. */
static void ask_for_huge_pages(void *memory, size_t size)
{
    if (!memory || size < HUGE_BYTES)
        return;
    uintptr_t into_page = (uintptr_t)memory % (uintptr_t)getpagesize();
    madvise((char *)memory - into_page, into_page + malloc_usable_size(memory), MADV_HUGEPAGE);
}

static void report_shortage(size_t count, size_t size, Status *status)
{
    status_fail(status, "out of memory: could not get %.0f more bytes",
                (double)count * (double)size);
}

void *memory_new(size_t count, size_t size, Status *status)
{
    void *memory = calloc(MAX(count, 1), MAX(size, 1));
    if (!memory)
        report_shortage(count, size, status);
    return memory;
}

void *memory_new_dense(size_t count, size_t size, Status *status)
{
    char *memory = memory_new(count, size, status);
    ask_for_huge_pages(memory, count * size);
    return memory;
}

char *memory_copy_text(const char *text, Status *status)
{
    size_t size = strlen(text) + 1;
    char *copy = memory_new(size, 1, status);
    return copy ? memcpy(copy, text, size) : NULL;
}

void *array_grow(void *items, size_t *capacity, size_t count, size_t extra, size_t size,
                 Status *status)
{
    void *grown = NULL;
    size_t wanted = MAX(count + extra, 2 * *capacity + 8);
    if (extra <= PTRDIFF_MAX / size - count && wanted <= PTRDIFF_MAX / size)
        grown = realloc(items, wanted * size);
    if (!grown) {
        report_shortage(extra, size, status);
        return items;
    }
    ask_for_huge_pages(grown, wanted * size);
    *capacity = wanted;
    return grown;
}
