/* Any bytes as a row of any packing. It must stay within the row, and a part must read like the
 * whole. */
#include "image/source/unpack.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { HEAD = 4 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Packing packing;
    if (size <= HEAD || !packing_choose(&packing, data[0] % 8, data[1] % 80, 1 + data[2] % 5))
        return 0;
    size_t count = (size - HEAD) * 8 / (size_t)(packing.bits * packing.bands);
    size_t bytes = (size_t)sample_bytes(packing.type);
    if (!count)
        return 0;
    size_t first = data[3] % count;
    int band = data[2] / 5 % packing.bands;
    uint8_t *whole = malloc(count * bytes);
    uint8_t *part = malloc((count - first) * bytes);
    unpack_row(packing, data + HEAD, band, 0, count, whole);
    unpack_row(packing, data + HEAD, band, first, count - first, part);
    if (memcmp(whole + first * bytes, part, (count - first) * bytes) != 0)
        abort();
    free(whole);
    free(part);
    return 0;
}
