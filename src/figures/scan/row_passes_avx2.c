#include "runs/lanes.h"

#ifdef CPU_X86
#define LANES 8
#define ROW_TARGET TARGET_AVX2
#include "figures/scan/row_passes.h"

ROW_TARGET ALWAYS_INLINE RunLanes lanes_least(RunLanes a, RunLanes b)
{
    return (RunLanes)_mm256_min_epi32((__m256i)a, (__m256i)b);
}

ROW_TARGET ALWAYS_INLINE RunLanes lanes_most(RunLanes a, RunLanes b)
{
    return (RunLanes)_mm256_max_epi32((__m256i)a, (__m256i)b);
}

ROW_TARGET ALWAYS_INLINE unsigned lanes_signs(RunLanes lanes)
{
    return (unsigned)_mm256_movemask_ps((__m256)lanes);
}

ROW_TARGET ALWAYS_INLINE size_t lanes_list(int32_t *at, RunLanes lanes, size_t first)
{
    return avx2_list_byte(at, lanes_signs(lanes), _mm256_set1_epi32((int32_t)first));
}

ROW_TARGET ALWAYS_INLINE void add_run(const RowAddition *row, size_t run, __m256i sums)
{
    Slot slot = settle_slot(row, run);
    *(SumWords *)&row->sums[slot] += (SumWords)sums;
    __m128i *ends = (void *)row->row_ends[(size_t)slot * row->window_rows];
    __m128i cols = _mm_loadl_epi64((const void *)&row->runs[run]);
    __m128i mirrored =
        _mm_add_epi32(cols ^ _mm_setr_epi32(0, -1, 0, 0), _mm_setr_epi32(0, 2, 0, 0));
    _mm_storel_epi64(ends, _mm_min_epi32(mirrored, _mm_loadl_epi64(ends)));
}

/* Each argument holds one word of RecentSums, for the runs `first` plus 0, 1, 4 and 5. A product
 * takes a word's low half. */
ROW_TARGET ALWAYS_INLINE void add_four(const RowAddition *row, size_t first, __m256i pixels,
                                       __m256i runs, __m256i twice_middles)
{
    __m256i twice_cols = _mm256_mul_epu32(pixels, twice_middles);
    __m256i rows = _mm256_mul_epu32(pixels, _mm256_set1_epi32(row->y));
    __m256i even[2] = {_mm256_unpacklo_epi64(pixels, runs),
                       _mm256_unpacklo_epi64(twice_cols, rows)};
    __m256i odd[2] = {_mm256_unpackhi_epi64(pixels, runs), _mm256_unpackhi_epi64(twice_cols, rows)};
    add_run(row, first, _mm256_permute2x128_si256(even[0], even[1], 0x20));
    add_run(row, first + 1, _mm256_permute2x128_si256(odd[0], odd[1], 0x20));
    add_run(row, first + 4, _mm256_permute2x128_si256(even[0], even[1], 0x31));
    add_run(row, first + 5, _mm256_permute2x128_si256(odd[0], odd[1], 0x31));
}

/* A vector for each field is turned into a vector for each run, which one instruction adds. */
ROW_TARGET ALWAYS_INLINE void lanes_add(const RowAddition *row, size_t first)
{
    RunLanes starts = lanes_load(row->starts + first);
    RunLanes ends = lanes_load(row->ends + first);
    __m256i pixels = (__m256i)(ends - starts);
    __m256i middles = (__m256i)(starts + ends - 1);
    __m256i stacked = (__m256i)lanes_load(row->overlaps + first);
    __m256i touching = (__m256i)lanes_load(row->counts + first);
    __m256i one = _mm256_set1_epi32(1);
    add_four(row, first, _mm256_unpacklo_epi32(pixels, stacked),
             _mm256_unpacklo_epi32(one, touching), _mm256_unpacklo_epi32(middles, middles));
    add_four(row, first + 2, _mm256_unpackhi_epi32(pixels, stacked),
             _mm256_unpackhi_epi32(one, touching), _mm256_unpackhi_epi32(middles, middles));
}

RowPasses row_passes_avx2(void)
{
    return (RowPasses){label_row, find_touches, list_figures, finish_small};
}
#endif
