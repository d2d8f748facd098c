/* Vector instructions, chosen at run time. */
#ifndef BASE_CPU_H
#define BASE_CPU_H

#include <mathull/types.h>

#if defined(__x86_64__)
#define CPU_X86 1
#define TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt,lzcnt")))
#define TARGET_AVX512 \
    __attribute__((   \
        target("avx512f,avx512bw,avx512vl,avx512dq,avx512vbmi2,avx2,bmi,bmi2,popcnt,lzcnt")))
#endif

/* For a loop that is written once and compiled into a function for each target. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* The widest path that this CPU has and `limit` allows. Never MATHULL_VECTOR_BEST. */
mathull_vector cpu_vector(mathull_vector limit);
const char *cpu_vector_name(mathull_vector vector);

#endif
