/* 128-bit integers and small arithmetic. */
#ifndef BASE_NUMBERS_H
#define BASE_NUMBERS_H

#include <stdint.h>

/* Aligned like a uint64_t, so that they can be read in place from a message. */
__extension__ typedef __int128 Int128 __attribute__((aligned(8)));
__extension__ typedef unsigned __int128 Uint128 __attribute__((aligned(8)));

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#undef MIN
#undef MAX
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* -1, 0 or 1, as qsort wants it. */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static inline int64_t divide_up(int64_t count, int64_t size)
{
    return (count + size - 1) / size;
}

/* Rounds towards minus infinity. The divisor is positive. */
static inline int64_t divide_down(int64_t value, int64_t divisor)
{
    return value / divisor - (value % divisor < 0);
}

/* The compiler's conversion is a slow library call. This one rounds alike: of the bits that do not
 * fit 63, only whether any is set can matter. */
static inline double int128_to_double(Int128 value)
{
    if (value == (int64_t)value)
        return (double)(int64_t)value;
    Uint128 size = value < 0 ? -(Uint128)value : (Uint128)value;
    int shift = 65 - __builtin_clzll((uint64_t)(size >> 64) | 1);
    int64_t top = (int64_t)(size >> shift) | (size << (128 - shift) != 0);
    union {
        uint64_t bits;
        double real;
    } scale = {(uint64_t)(value < 0) << 63 | (uint64_t)(1023 + shift) << 52};
    return (double)top * scale.real;
}

/* The finaliser of SplitMix64: every bit of the result depends on every bit of the key. */
static inline uint64_t hash_mix(uint64_t key)
{
    key = (key ^ (key >> 30)) * 0xbf58476d1ce4e5b9U;
    key = (key ^ (key >> 27)) * 0x94d049bb133111ebU;
    return key ^ (key >> 31);
}

#endif
