/* A simulated rank is billed for its page faults, which on a virtual machine can cost many times
 * what they do on a cluster's node. WARM_HEAP_MB=N takes them out of the study: that much memory is
 * touched before the first rank starts, and malloc keeps it. */
#include <malloc.h>
#include <stdlib.h>

__attribute__((constructor)) static void warm_heap(void)
{
    const char *megabytes = getenv("WARM_HEAP_MB");
    size_t size = megabytes ? strtoul(megabytes, NULL, 10) << 20 : 0;
    if (!size)
        return;
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);
    volatile char *heap = malloc(size);
    for (size_t at = 0; heap && at < size; at += 4096)
        heap[at] = 0;
    free((void *)heap);
}
