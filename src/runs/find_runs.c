#include "runs/find_runs.h"

#include "base/numbers.h"
#include "runs/lanes.h"

ALWAYS_INLINE uint64_t within(ValueRange range, const uint8_t *at, int bytes, Lanes lanes)
{
    return lanes.within(at, bytes, UINT64_MAX, range.low, range.high - range.low);
}

ALWAYS_INLINE uint64_t selected(const RunFinder *finder, const uint8_t *at, int bytes, Lanes lanes)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < finder->values.count; i++)
        bits |= within(finder->values.items[i], at, bytes, lanes);
    return finder->bits ? bits & ~lanes.within(at, bytes, finder->bits, 0, 0) : bits;
}

/* Lists the columns at which runs start and end: in turns in `ends`, or apart if values are kept.
 * Returns the number of runs. The loop takes one step past the row, to end the last. */
ALWAYS_INLINE size_t list_edges(const RunFinder *shared, const uint8_t *samples, Run cols,
                                bool keeps_values, int32_t *starts, int32_t *ends, int bytes,
                                Lanes lanes)
{
    RunFinder finder = *shared; /* which no store can change, so that it stays in registers */
    bool is_simple = finder.values.count == 1 && !finder.bits;
    ValueRange only = is_simple ? finder.values.items[0] : (ValueRange){0};
    size_t ended = 0;
    uint64_t carry = 0;
    for (int32_t col = cols.start; col <= cols.end; col += 64, samples += 64 * bytes) {
        uint64_t here = is_simple ? within(only, samples, bytes, lanes)
                                  : selected(&finder, samples, bytes, lanes);
        if (cols.end - col < 64)
            here &= (UINT64_C(1) << (cols.end - col)) - 1;
        uint64_t before = here << 1 | carry;
        uint64_t ending = here ^ before;
        if (keeps_values) {
            uint64_t goes_on = here & before & lanes.equal(samples, samples - bytes, bytes);
            ending = before & ~goes_on;
            if (lanes.lists_at_once || here & ~goes_on)
                lanes.list(starts + ended + carry, here & ~goes_on, col);
        }
        if (lanes.lists_at_once || ending)
            lanes.list(ends + ended, ending, col);
        ended += (size_t)__builtin_popcountll(ending);
        carry = here >> 63;
    }
    return keeps_values ? ended : ended / 2;
}

static size_t most_runs(Run cols)
{
    return (size_t)(cols.end - cols.start) + 16; /* with the excess that a list may write */
}

/* Whole vectors, for which there is room, leave no remainder to mispredict. */
ALWAYS_INLINE void pair_up(int32_t *restrict pairs, const int32_t *restrict starts,
                           const int32_t *restrict ends, size_t count)
{
    for (size_t i = 0; i < (count + 7) / 8 * 8; i++) {
        pairs[2 * i] = starts[i];
        pairs[2 * i + 1] = ends[i];
    }
}

ALWAYS_INLINE void find_into(const RunFinder *finder, const uint8_t *samples, Run cols,
                             RunList *out, int bytes, Lanes lanes)
{
    Run *runs = out->runs.items + out->runs.count;
    if (!finder->keeps_values) {
        out->runs.count +=
            list_edges(finder, samples, cols, false, NULL, (int32_t *)runs, bytes, lanes);
        return;
    }
    int32_t *starts = (int32_t *)(runs + most_runs(cols));
    int32_t *ends = starts + most_runs(cols);
    size_t count = list_edges(finder, samples, cols, true, starts, ends, bytes, lanes);
    uint64_t *values = out->values.items + out->values.count;
    pair_up((int32_t *)runs, starts, ends, count);
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        values[i] = sample_load(samples + ((ptrdiff_t)starts[i] - cols.start) * bytes, bytes);
    out->runs.count += count;
    out->values.count += count;
}

ALWAYS_INLINE void find_any(const RunFinder *finder, const uint8_t *samples, Run cols, RunList *out,
                            Lanes lanes)
{
    switch (finder->type) {
    case MATHULL_UINT8:
    case MATHULL_INT8:
        find_into(finder, samples, cols, out, 1, lanes);
        break;
    case MATHULL_UINT16:
    case MATHULL_INT16:
        find_into(finder, samples, cols, out, 2, lanes);
        break;
    case MATHULL_UINT32:
    case MATHULL_INT32:
    case MATHULL_FLOAT32:
        find_into(finder, samples, cols, out, 4, lanes);
        break;
    default:
        find_into(finder, samples, cols, out, 8, lanes);
    }
}

static void find_portable(const RunFinder *finder, const uint8_t *samples, Run cols, RunList *out)
{
    find_any(finder, samples, cols, out,
             (Lanes){portable_within, portable_equal, portable_list, false});
}

#ifdef CPU_X86
TARGET_AVX2 static void find_avx2(const RunFinder *finder, const uint8_t *samples, Run cols,
                                  RunList *out)
{
    find_any(finder, samples, cols, out, (Lanes){avx2_within, avx2_equal, avx2_list, false});
}

TARGET_AVX512 static void find_avx512(const RunFinder *finder, const uint8_t *samples, Run cols,
                                      RunList *out)
{
    find_any(finder, samples, cols, out, (Lanes){avx512_within, avx512_equal, avx512_list, true});
}
#endif

bool find_runs(const RunFinder *finder, const uint8_t *samples, Run cols, RunList *out,
               Status *status)
{
    static void (*const paths[])(const RunFinder *, const uint8_t *, Run, RunList *) = {
        [MATHULL_VECTOR_PORTABLE] = find_portable,
#ifdef CPU_X86
        [MATHULL_VECTOR_AVX2] = find_avx2,
        [MATHULL_VECTOR_AVX512] = find_avx512,
#endif
    };
    if (!array_reserve(&out->runs, 2 * most_runs(cols), status) ||
        (finder->keeps_values && !array_reserve(&out->values, most_runs(cols), status)))
        return false;
    paths[finder->vector](finder, samples, cols, out);
    return true;
}
