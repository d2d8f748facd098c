#include "base/cpu.h"

static mathull_vector widest(void)
{
#ifdef CPU_X86
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2"))
        return MATHULL_VECTOR_PORTABLE;
    bool has_avx512 = __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vbmi2");
    return has_avx512 ? MATHULL_VECTOR_AVX512 : MATHULL_VECTOR_AVX2;
#else
    return MATHULL_VECTOR_PORTABLE;
#endif
}

mathull_vector cpu_vector(mathull_vector limit)
{
    mathull_vector available = widest();
    return limit == MATHULL_VECTOR_BEST || limit > available ? available : limit;
}

const char *cpu_vector_name(mathull_vector vector)
{
    static const char *const names[] = {[MATHULL_VECTOR_PORTABLE] = "portable",
                                        [MATHULL_VECTOR_AVX2] = "avx2",
                                        [MATHULL_VECTOR_AVX512] = "avx512"};
    return names[vector];
}
