/* Each loop over a word's pixels has a fixed length and no branch, so the compiler turns it into
 * the vector instructions of whichever function it is inlined into. */
#include "medial_axis/kernels.h"

#include "base/cpu.h"

/* A table, as not every target can shift each lane by its own count. */
#define FOUR_BITS(i) 1U << (i), 2U << (i), 4U << (i), 8U << (i)
static const uint32_t lane_bit[WORD_PIXELS] = {FOUR_BITS(0),  FOUR_BITS(4),  FOUR_BITS(8),
                                               FOUR_BITS(12), FOUR_BITS(16), FOUR_BITS(20),
                                               FOUR_BITS(24), FOUR_BITS(28)};

/* The place of the lowest set bit, or a huge number if there is none. Vector units cannot count
 * trailing zeros, but they convert to float, and a power of two's exponent is its place. */
ALWAYS_INLINE uint32_t lowest_bit(uint32_t bits)
{
    float power = (float)(int32_t)(bits & -bits);
    uint32_t encoded;
    memcpy(&encoded, &power, sizeof encoded);
    return (encoded >> 23 & 0xff) - 127;
}

/* Jenq and Sahni's equation 1, with the run length R in place of the right neighbour's side, so
 * that no pixel of a row waits for another. A run that meets none of the gaps stops at `end`. */
ALWAYS_INLINE void grow_word(uint32_t gaps, uint32_t end, const int32_t *restrict below,
                             int32_t *restrict sides)
{
    for (int i = 0; i < WORD_PIXELS; i++) {
        uint32_t gap = lowest_bit(gaps & -lane_bit[i]);
        int32_t run = (int32_t)MIN(gap, end) - i;
        int32_t room = MIN(below[i], below[i + 1]) + 1;
        sides[i] = MIN(run, room);
    }
}

ALWAYS_INLINE void grow(WordRow row, int32_t width, int32_t beyond, const int32_t *below,
                        int32_t *sides)
{
    int32_t previous = width;
    int32_t end = width + beyond; /* of the run that starts in column `previous` */
    for (size_t i = row.count; i-- > 0;) {
        int32_t col = row.words[i].col;
        int32_t pixels = MIN(width - col, WORD_PIXELS);
        uint32_t gaps = ~row.words[i].bits & UINT32_MAX >> (WORD_PIXELS - pixels);
        end = col + pixels == previous ? end : col + pixels;
        grow_word(gaps, (uint32_t)(end - col), below + col, sides + col);
        end = gaps ? col + __builtin_ctz(gaps) : end;
        previous = col;
    }
}

/* In halves, as GCC turns a longer memset into a string instruction, which is slow to start. */
ALWAYS_INLINE void erase(WordRow row, int32_t *sides)
{
    enum { HALF = WORD_PIXELS / 2 };
    for (size_t i = 0; i < row.count; i++) {
        int32_t *word = sides + row.words[i].col;
        memset(word, 0, HALF * sizeof *word);
        memset(word + HALF, 0, HALF * sizeof *word);
    }
}

/* Jenq and Sahni's equation 2. It holds for the background too, which the caller masks out. */
ALWAYS_INLINE uint32_t mark_word(const int32_t *above, const int32_t *sides)
{
    uint32_t marks = 0;
    for (int i = 0; i < WORD_PIXELS; i++) {
        int32_t upper = MAX(above[i - 1], above[i]);
        int32_t beside = MAX(upper, sides[i - 1]);
        marks |= lane_bit[i] & -(uint32_t)(beside <= sides[i]);
    }
    return marks;
}

ALWAYS_INLINE size_t mark(WordRow row, int32_t left, const int32_t *above, const int32_t *sides,
                          Square *squares)
{
    size_t count = 0;
    for (size_t i = 0; i < row.count; i++) {
        BitmapWord word = row.words[i];
        uint32_t marks = word.bits & mark_word(above + word.col, sides + word.col);
        for (; marks; marks &= marks - 1) {
            int32_t col = word.col + __builtin_ctz(marks);
            squares[count++] = (Square){left + col, sides[col]};
        }
    }
    return count;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `target` is an attribute */
#define DEFINE_KERNELS(name, target)                                                  \
    target static void grow_##name(WordRow row, int32_t width, int32_t beyond,        \
                                   const int32_t *below, int32_t *sides)              \
    {                                                                                 \
        grow(row, width, beyond, below, sides);                                       \
    }                                                                                 \
    target static void erase_##name(WordRow row, int32_t *sides)                      \
    {                                                                                 \
        erase(row, sides);                                                            \
    }                                                                                 \
    target static size_t mark_##name(WordRow row, int32_t left, const int32_t *above, \
                                     const int32_t *sides, Square *squares)           \
    {                                                                                 \
        return mark(row, left, above, sides, squares);                                \
    }                                                                                 \
    static const Kernels name##_kernels = {grow_##name, erase_##name, mark_##name}
/* NOLINTEND(bugprone-macro-parentheses) */

DEFINE_KERNELS(portable, );
#ifdef CPU_X86
DEFINE_KERNELS(avx2, TARGET_AVX2);
DEFINE_KERNELS(avx512, TARGET_AVX512);
#endif

const Kernels *kernels_for(mathull_vector vector)
{
    switch (vector) {
#ifdef CPU_X86
    case MATHULL_VECTOR_AVX512:
        return &avx512_kernels;
    case MATHULL_VECTOR_AVX2:
        return &avx2_kernels;
#endif
    default:
        return &portable_kernels;
    }
}
