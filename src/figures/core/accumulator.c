#include "figures/core/accumulator.h"

void accumulator_add_int128(const Accumulation *use, void *into, const void *more)
{
    for (size_t i = 0; i < use->size / sizeof(Int128); i++)
        ((Int128 *)into)[i] += ((const Int128 *)more)[i];
}

void extras_join(const Request *request, uint8_t *into, const uint8_t *more)
{
    _Alignas(uint64_t) uint8_t aligned[EXTRAS_MOST_BYTES];
    if ((uintptr_t)more % sizeof(uint64_t))
        more = memcpy(aligned, more, request->extras_size);
    for (size_t i = 0; i < request->accumulations.count; i++) {
        const Accumulation *use = &request->accumulations.items[i];
        if (use->kind->add_row)
            use->kind->join(use, into + use->offset, more + use->offset);
    }
}
