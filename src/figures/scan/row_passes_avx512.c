/* AVX-512 can pick any of 32 runs for each of 16 lanes. So each lane searches the first run above
 * that reaches it, and all then step through their own. That takes as many steps as the most that
 * one run touches, and not one for every run above. The other passes gain nothing from the width.
 */
#include "figures/scan/scanner.h"

#ifdef CPU_X86
#include <immintrin.h>

enum { LANES = 16, CHOICES = 2 * LANES, LEAST_STEPS = 3 };

/* Of the runs in the lanes. */
typedef struct {
    __mmask16 exist;
    __m512i starts, ends, values[2];
    __m512i most, least, counts, overlaps;
} LaneTouches;

TARGET_AVX512 ALWAYS_INLINE __m512i pick(const int32_t *choices, __m512i indices)
{
    return _mm512_permutex2var_epi32(_mm512_loadu_si512(choices), indices,
                                     _mm512_loadu_si512(choices + LANES));
}

/* How many of the choices, which ascend, are no greater than each lane; but one less if all are. */
TARGET_AVX512 ALWAYS_INLINE __m512i search(const int32_t *choices, __m512i bounds)
{
    __m512i count = _mm512_setzero_si512();
#pragma GCC unroll 5
    for (int step = LANES; step; step /= 2) {
        __m512i tried = step == LANES ? _mm512_set1_epi32(choices[LANES - 1])
                                      : pick(choices, count | _mm512_set1_epi32(step - 1));
        count = _mm512_mask_or_epi32(count, _mm512_cmple_epi32_mask(tried, bounds), count,
                                     _mm512_set1_epi32(step));
    }
    return count;
}

/* The same count for one bound, all of them included. */
TARGET_AVX512 ALWAYS_INLINE size_t count_up_to(const int32_t *choices, int32_t bound)
{
    __m512i bounds = _mm512_set1_epi32(bound);
    return (size_t)__builtin_popcount(_cvtmask32_u32(
        _mm512_kunpackw(_mm512_cmple_epi32_mask(_mm512_loadu_si512(choices + LANES), bounds),
                        _mm512_cmple_epi32_mask(_mm512_loadu_si512(choices), bounds))));
}

/* Holds the lanes against the CHOICES runs above from `k` on, each from its own index. The first
 * few steps are taken without asking, since most vectors need them. */
TARGET_AVX512 ALWAYS_INLINE void touch_choices(LaneTouches *lanes, const ScanRow *above, size_t k,
                                               __m512i index, int32_t reach, int value_words)
{
    __m512i one = _mm512_set1_epi32(1);
    __m512i beyond = _mm512_add_epi32(lanes->ends, _mm512_set1_epi32(reach));
    __m512i starts = pick(above->starts + k, index);
    __mmask16 going = _mm512_mask_cmplt_epi32_mask(lanes->exist, starts, beyond);
    for (int step = 0; (step < LEAST_STEPS) | (going != 0); step++) {
        __m512i overlap =
            _mm512_sub_epi32(_mm512_min_epi32(lanes->ends, pick(above->ends + k, index)),
                             _mm512_max_epi32(lanes->starts, starts));
        __mmask16 touch = _mm512_mask_cmpgt_epi32_mask(going, overlap, _mm512_set1_epi32(-reach));
        for (int word = 0; word < value_words; word++)
            touch = _mm512_mask_cmpeq_epi32_mask(touch, lanes->values[word],
                                                 pick(above->values[word] + k, index));
        __m512i slots = pick(above->slots + k, index);
        lanes->most = _mm512_mask_max_epi32(lanes->most, touch, lanes->most, slots);
        lanes->least = _mm512_mask_min_epi32(lanes->least, touch, lanes->least, slots);
        lanes->counts = _mm512_mask_add_epi32(lanes->counts, touch, lanes->counts, one);
        lanes->overlaps = _mm512_mask_add_epi32(lanes->overlaps, touch, lanes->overlaps, overlap);
        index = _mm512_add_epi32(index, one);
        starts = pick(above->starts + k, index);
        going = _mm512_mask_cmplt_epi32_mask(going, index, _mm512_set1_epi32(CHOICES));
        going = _mm512_mask_cmplt_epi32_mask(going, starts, beyond);
    }
}

TARGET_AVX512 ALWAYS_INLINE size_t list_lanes(int32_t *at, __mmask16 lanes, size_t first)
{
    __m512i numbers = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    numbers = _mm512_add_epi32(numbers, _mm512_set1_epi32((int32_t)first));
    _mm512_storeu_si512(at, _mm512_maskz_compress_epi32(lanes, numbers));
    return (size_t)__builtin_popcount(lanes);
}

TARGET_AVX512 ALWAYS_INLINE void note_touches(const LaneTouches *lanes, const ScanRow *here,
                                              size_t i, Touches *touches)
{
    _mm512_storeu_si512(here->slots + i, lanes->most);
    _mm512_storeu_si512(touches->least_slots + i, lanes->least);
    _mm512_storeu_si512(touches->counts + i, lanes->counts);
    _mm512_storeu_si512(touches->overlaps + i, lanes->overlaps);
    touches->new_count +=
        list_lanes(touches->new_runs + touches->new_count,
                   _mm512_mask_testn_epi32_mask(lanes->exist, lanes->most, lanes->most), i);
    touches->joining_count += list_lanes(touches->joining_runs + touches->joining_count,
                                         _mm512_cmplt_epi32_mask(lanes->least, lanes->most), i);
}

/* For the runs from `i` on, which no run above before `k` reaches. Returns the same for the next.
 */
TARGET_AVX512 ALWAYS_INLINE size_t touch_lanes(const ScanRow *here, const ScanRow *above, size_t i,
                                               size_t k, int32_t reach, int value_words,
                                               Touches *touches)
{
    size_t count = MIN(here->count - i, LANES);
    LaneTouches lanes = {(__mmask16)((1U << count) - 1), _mm512_loadu_si512(here->starts + i),
                         _mm512_loadu_si512(here->ends + i), .least = _mm512_set1_epi32(INT32_MAX)};
    for (int word = 0; word < value_words; word++)
        lanes.values[word] = _mm512_loadu_si512(here->values[word] + i);
    __m512i short_of = _mm512_sub_epi32(lanes.starts, _mm512_set1_epi32(reach));
    __m512i nearest = _mm512_set1_epi32((int32_t)k);
    int32_t beyond = here->ends[i + count - 1] + reach;
    size_t passed = k;
    do {
        __m512i index = search(above->ends + k, short_of);
        nearest = _mm512_add_epi32(nearest, index);
        passed += count_up_to(above->ends + k, here->starts[i + LANES] - reach);
        touch_choices(&lanes, above, k, index, reach, value_words);
        k += CHOICES;
    } while (above->starts[k] < beyond);
    _mm512_storeu_si512(touches->nearest + i, nearest);
    note_touches(&lanes, here, i, touches);
    return passed;
}

TARGET_AVX512 ALWAYS_INLINE void find_touches_by(Scanner *scanner, int value_words)
{
    const ScanRow here = scanner->here;
    const ScanRow above = scanner->above;
    Touches touches = scanner->touches;
    int32_t reach = scanner->reach;
    for (size_t i = 0, k = 0; i < here.count; i += LANES)
        k = touch_lanes(&here, &above, i, k, reach, value_words, &touches);
    scanner->touches = touches;
}

TARGET_AVX512 static void search_touches(Scanner *scanner)
{
    if (scanner->value_words == 0)
        find_touches_by(scanner, 0);
    else if (scanner->value_words == 1)
        find_touches_by(scanner, 1);
    else
        find_touches_by(scanner, 2);
}

RowPasses row_passes_avx512(void)
{
    RowPasses passes = row_passes_avx2();
    passes.find_touches = search_touches;
    return passes;
}
#endif
