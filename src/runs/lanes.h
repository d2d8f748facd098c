/* Tests on 64 samples at once, for each instruction set. A test yields one bit for each sample, the
 * first in the lowest. `bytes` is a constant wherever these are inlined, so the switches vanish. */
#ifndef RUNS_LANES_H
#define RUNS_LANES_H

#include "base/cpu.h"
#include "runs/sample.h"

#ifdef CPU_X86
#include <immintrin.h>
#endif

typedef struct {
    /* low <= sample & keep <= low + span */
    uint64_t (*within)(const uint8_t *at, int bytes, uint64_t keep, uint64_t low, uint64_t span);
    uint64_t (*equal)(const uint8_t *at, const uint8_t *other, int bytes);
    /* Lists the columns of the set bits. It may write 16 more. */
    void (*list)(int32_t *at, uint64_t bits, int32_t first);
    bool lists_at_once; /* so that listing nothing costs less than a wrong guess */
} Lanes;

/* Eight at a time, because a loop of the exact length would be mispredicted. */
static inline void portable_list(int32_t *at, uint64_t bits, int32_t first)
{
    for (; bits; at += 8)
        for (size_t i = 0; i < 8; i++) {
            at[i] = first + __builtin_ctzll(bits | UINT64_C(1) << 63);
            bits &= bits - 1;
        }
}

/* A multiplication gathers eight bytes that are 0 or 1 into eight bits. */
static inline uint64_t portable_gather(const uint8_t flags[64])
{
    uint64_t bits = 0;
    for (int i = 0; i < 64; i += 8) {
        uint64_t eight = sample_load(flags + i, 8);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
        eight = __builtin_bswap64(eight);
#endif
        bits |= (eight * 0x0102040810204080U >> 56) << i;
    }
    return bits;
}

/* Plain loops over narrow types, which a compiler turns into NEON or SSE. */
static inline uint64_t portable_within(const uint8_t *at, int bytes, uint64_t keep, uint64_t low,
                                       uint64_t span)
{
    uint8_t flags[64];
    for (int i = 0; i < 64; i++) {
        uint64_t offset = (sample_load(at + i * bytes, bytes) & keep) - low;
        flags[i] = bytes == 1   ? (uint8_t)offset <= (uint8_t)span
                   : bytes == 2 ? (uint16_t)offset <= (uint16_t)span
                   : bytes == 4 ? (uint32_t)offset <= (uint32_t)span
                                : offset <= span;
    }
    return portable_gather(flags);
}

static inline uint64_t portable_equal(const uint8_t *at, const uint8_t *other, int bytes)
{
    uint8_t flags[64];
    for (int i = 0; i < 64; i++)
        flags[i] = sample_load(at + i * bytes, bytes) == sample_load(other + i * bytes, bytes);
    return portable_gather(flags);
}

#ifdef CPU_X86

TARGET_AVX2 static inline __m256i avx2_repeat(uint64_t value, int bytes)
{
    return bytes == 1   ? _mm256_set1_epi8((char)value)
           : bytes == 2 ? _mm256_set1_epi16((short)value)
           : bytes == 4 ? _mm256_set1_epi32((int)value)
                        : _mm256_set1_epi64x((long long)value);
}

TARGET_AVX2 static inline uint64_t avx2_gather(__m256i flags, int bytes)
{
    if (bytes == 4)
        return (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(flags));
    if (bytes == 8)
        return (uint32_t)_mm256_movemask_pd(_mm256_castsi256_pd(flags));
    if (bytes == 2)
        return (uint32_t)_mm_movemask_epi8(
            _mm_packs_epi16(_mm256_castsi256_si128(flags), _mm256_extracti128_si256(flags, 1)));
    return (uint32_t)_mm256_movemask_epi8(flags);
}

/* AVX2 compares signed numbers only, so both sides are moved by half the range. */
TARGET_AVX2 static inline uint64_t avx2_within(const uint8_t *at, int bytes, uint64_t keep,
                                               uint64_t low, uint64_t span)
{
    uint64_t half = UINT64_C(1) << (8 * bytes - 1);
    __m256i base = avx2_repeat(low ^ half, bytes);
    __m256i most = avx2_repeat(span ^ half, bytes);
    uint64_t beyond = 0;
    for (int i = 0; i < 2 * bytes; i++) {
        __m256i v = _mm256_loadu_si256((const void *)(at + 32 * i)) & avx2_repeat(keep, bytes);
        __m256i flags = bytes == 1   ? _mm256_cmpgt_epi8(_mm256_sub_epi8(v, base), most)
                        : bytes == 2 ? _mm256_cmpgt_epi16(_mm256_sub_epi16(v, base), most)
                        : bytes == 4 ? _mm256_cmpgt_epi32(_mm256_sub_epi32(v, base), most)
                                     : _mm256_cmpgt_epi64(_mm256_sub_epi64(v, base), most);
        beyond |= avx2_gather(flags, bytes) << (i * 32 / bytes);
    }
    return ~beyond;
}

TARGET_AVX2 static inline uint64_t avx2_equal(const uint8_t *at, const uint8_t *other, int bytes)
{
    uint64_t bits = 0;
    for (int i = 0; i < 2 * bytes; i++) {
        __m256i a = _mm256_loadu_si256((const void *)(at + 32 * i));
        __m256i b = _mm256_loadu_si256((const void *)(other + 32 * i));
        __m256i flags = bytes == 1   ? _mm256_cmpeq_epi8(a, b)
                        : bytes == 2 ? _mm256_cmpeq_epi16(a, b)
                        : bytes == 4 ? _mm256_cmpeq_epi32(a, b)
                                     : _mm256_cmpeq_epi64(a, b);
        bits |= avx2_gather(flags, bytes) << (i * 32 / bytes);
    }
    return bits;
}

/* For each byte, the places of its set bits, one to a byte. */
#define BIT_PLACE(byte, bit) \
    ((uint64_t)((byte) >> (bit)&1) * (bit) << 8 * __builtin_popcount((byte) & ((1 << (bit)) - 1)))
#define BIT_PLACES(b)                                                                          \
    (BIT_PLACE(b, 1) | BIT_PLACE(b, 2) | BIT_PLACE(b, 3) | BIT_PLACE(b, 4) | BIT_PLACE(b, 5) | \
     BIT_PLACE(b, 6) | BIT_PLACE(b, 7))
#define BIT_PLACES_4(b) BIT_PLACES(b), BIT_PLACES((b) + 1), BIT_PLACES((b) + 2), BIT_PLACES((b) + 3)
#define BIT_PLACES_16(b) \
    BIT_PLACES_4(b), BIT_PLACES_4((b) + 4), BIT_PLACES_4((b) + 8), BIT_PLACES_4((b) + 12)
#define BIT_PLACES_64(b) \
    BIT_PLACES_16(b), BIT_PLACES_16((b) + 16), BIT_PLACES_16((b) + 32), BIT_PLACES_16((b) + 48)

/* Lists `first` plus the place of each set bit, and returns their count. It writes eight. */
TARGET_AVX2 static inline size_t avx2_list_byte(int32_t *at, unsigned byte, __m256i first)
{
    static const uint64_t places[256] = {BIT_PLACES_64(0), BIT_PLACES_64(64), BIT_PLACES_64(128),
                                         BIT_PLACES_64(192)};
    __m256i listed = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)&places[byte]));
    _mm256_storeu_si256((void *)at, _mm256_add_epi32(first, listed));
    return (size_t)__builtin_popcount(byte);
}

/* The same steps however many bits are set, so nothing is mispredicted. */
TARGET_AVX2 static inline void avx2_list(int32_t *at, uint64_t bits, int32_t first)
{
    __m256i cols = _mm256_set1_epi32(first);
    for (int i = 0; i < 8; i++, bits >>= 8) {
        at += avx2_list_byte(at, bits & 255, cols);
        cols = _mm256_add_epi32(cols, _mm256_set1_epi32(8));
    }
}

TARGET_AVX512 static inline __m512i avx512_repeat(uint64_t value, int bytes)
{
    return bytes == 1   ? _mm512_set1_epi8((char)value)
           : bytes == 2 ? _mm512_set1_epi16((short)value)
           : bytes == 4 ? _mm512_set1_epi32((int)value)
                        : _mm512_set1_epi64((long long)value);
}

TARGET_AVX512 static inline uint64_t avx512_within(const uint8_t *at, int bytes, uint64_t keep,
                                                   uint64_t low, uint64_t span)
{
    __m512i base = avx512_repeat(low, bytes);
    __m512i most = avx512_repeat(span, bytes);
    uint64_t bits = 0;
    for (int i = 0; i < bytes; i++) {
        __m512i v = _mm512_loadu_si512(at + 64 * i) & avx512_repeat(keep, bytes);
        uint64_t flags = bytes == 1   ? _mm512_cmple_epu8_mask(_mm512_sub_epi8(v, base), most)
                         : bytes == 2 ? _mm512_cmple_epu16_mask(_mm512_sub_epi16(v, base), most)
                         : bytes == 4 ? _mm512_cmple_epu32_mask(_mm512_sub_epi32(v, base), most)
                                      : _mm512_cmple_epu64_mask(_mm512_sub_epi64(v, base), most);
        bits |= flags << (i * 64 / bytes);
    }
    return bits;
}

TARGET_AVX512 static inline uint64_t avx512_equal(const uint8_t *at, const uint8_t *other,
                                                  int bytes)
{
    uint64_t bits = 0;
    for (int i = 0; i < bytes; i++) {
        __m512i a = _mm512_loadu_si512(at + 64 * i);
        __m512i b = _mm512_loadu_si512(other + 64 * i);
        uint64_t flags = bytes == 1   ? _mm512_cmpeq_epi8_mask(a, b)
                         : bytes == 2 ? _mm512_cmpeq_epi16_mask(a, b)
                         : bytes == 4 ? _mm512_cmpeq_epi32_mask(a, b)
                                      : _mm512_cmpeq_epi64_mask(a, b);
        bits |= flags << (i * 64 / bytes);
    }
    return bits;
}

/* One instruction packs the places of all set bits, a byte each. Sixteen are nearly always enough.
 */
TARGET_AVX512 static inline void avx512_list(int32_t *at, uint64_t bits, int32_t first)
{
    const uint64_t eight = 0x0706050403020100U;
    __m512i places = _mm512_add_epi8(
        _mm512_set1_epi64((long long)eight),
        _mm512_mullo_epi64(_mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7), _mm512_set1_epi8(8)));
    places = _mm512_mask_compress_epi8(places, bits, places);
    const int32_t *end = at + __builtin_popcountll(bits);
    do {
        _mm512_storeu_si512(at,
                            _mm512_add_epi32(_mm512_cvtepu8_epi32(_mm512_castsi512_si128(places)),
                                             _mm512_set1_epi32(first)));
        places = _mm512_alignr_epi32(places, places, 4);
        at += 16;
    } while (at < end);
}

#endif
#endif
