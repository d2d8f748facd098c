/* Wider vectors would gain nothing: their steps follow the runs above, not the lanes. */
#include "base/cpu.h"

#ifdef CPU_X86
#include <immintrin.h>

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

ROW_TARGET void label_row_avx2(Scanner *scanner)
{
    label_row(scanner);
}
#endif
