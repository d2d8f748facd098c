#include "raster/sieve.h"

#include "base/numbers.h"
#include "raster/lanes.h"

ALWAYS_INLINE uint64_t selected(const Sieve *sieve, const uint8_t *at, int bytes, Lanes lanes)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < sieve->values.count; i++) {
        ValueRange range = sieve->values.items[i];
        bits |= lanes.within(at, bytes, UINT64_MAX, range.low, range.high - range.low);
    }
    return sieve->bits ? bits & ~lanes.within(at, bytes, sieve->bits, 0, 0) : bits;
}

/* Returns the number of runs. The loop takes one step past the row, to end the last. */
ALWAYS_INLINE size_t sift(const Sieve *shared, const uint8_t *samples, Run cols, int32_t *ends,
                          int bytes, Lanes lanes)
{
    Sieve sieve = *shared; /* which no store can change, so that it stays in registers */
    size_t started = 0;
    size_t ended = 0;
    uint64_t carry = 0;
    for (int32_t col = cols.start; col <= cols.end; col += 64, samples += 64 * bytes) {
        uint64_t here = selected(&sieve, samples, bytes, lanes);
        if (cols.end - col < 64)
            here &= (UINT64_C(1) << (cols.end - col)) - 1;
        uint64_t before = here << 1 | carry;
        carry = here >> 63;
        if (sieve.keeps_values) {
            uint64_t goes_on = here & before & lanes.equal(samples, samples - bytes, bytes);
            list_columns(ends + 2 * started, 2, here & ~goes_on, col);
            list_columns(ends + 2 * ended + 1, 2, before & ~goes_on, col);
            started += (size_t)__builtin_popcountll(here & ~goes_on);
            ended += (size_t)__builtin_popcountll(before & ~goes_on);
        } else if (here != before) {
            lanes.list(ends + ended, here ^ before, col);
            ended += (size_t)__builtin_popcountll(here ^ before);
        }
    }
    return sieve.keeps_values ? ended : ended / 2;
}

ALWAYS_INLINE void sift_into(const Sieve *sieve, const uint8_t *samples, Run cols, RunList *out,
                             int bytes, Lanes lanes)
{
    Run *runs = out->runs.items + out->runs.count;
    size_t count = sift(sieve, samples, cols, (int32_t *)runs, bytes, lanes);
    out->runs.count += count;
    if (!sieve->keeps_values)
        return;
    uint64_t *values = out->values.items + out->values.count;
    for (size_t i = 0; i < count; i++)
        values[i] = sample_load(samples + (size_t)(runs[i].start - cols.start) * bytes, bytes);
    out->values.count += count;
}

ALWAYS_INLINE void sift_any(const Sieve *sieve, const uint8_t *samples, Run cols, RunList *out,
                            Lanes lanes)
{
    switch (sieve->type) {
    case MATHULL_UINT8:
    case MATHULL_INT8:
        sift_into(sieve, samples, cols, out, 1, lanes);
        break;
    case MATHULL_UINT16:
    case MATHULL_INT16:
        sift_into(sieve, samples, cols, out, 2, lanes);
        break;
    case MATHULL_UINT32:
    case MATHULL_INT32:
    case MATHULL_FLOAT32:
        sift_into(sieve, samples, cols, out, 4, lanes);
        break;
    default:
        sift_into(sieve, samples, cols, out, 8, lanes);
    }
}

static void sift_portable(const Sieve *sieve, const uint8_t *samples, Run cols, RunList *out)
{
    sift_any(sieve, samples, cols, out, (Lanes){portable_within, portable_equal, portable_list});
}

#ifdef CPU_X86
TARGET_AVX2 static void sift_avx2(const Sieve *sieve, const uint8_t *samples, Run cols,
                                  RunList *out)
{
    sift_any(sieve, samples, cols, out, (Lanes){avx2_within, avx2_equal, portable_list});
}

TARGET_AVX512 static void sift_avx512(const Sieve *sieve, const uint8_t *samples, Run cols,
                                      RunList *out)
{
    sift_any(sieve, samples, cols, out, (Lanes){avx512_within, avx512_equal, avx512_list});
}
#endif

bool sieve_row(const Sieve *sieve, const uint8_t *samples, Run cols, RunList *out, Status *status)
{
    static void (*const paths[])(const Sieve *, const uint8_t *, Run, RunList *) = {
        [MATHULL_VECTOR_PORTABLE] = sift_portable,
#ifdef CPU_X86
        [MATHULL_VECTOR_AVX2] = sift_avx2,
        [MATHULL_VECTOR_AVX512] = sift_avx512,
#endif
    };
    size_t most = (size_t)(cols.end - cols.start) + 16;
    if (!array_reserve(&out->runs, most, status) ||
        (sieve->keeps_values && !array_reserve(&out->values, most, status)))
        return false;
    paths[sieve->vector](sieve, samples, cols, out);
    return true;
}
