#include "base/exact_sums.h"

#include <math.h>
#include <string.h>

enum { MOST_SUM_WORDS = (1088 + 1024 + 64) / 64 + 1 };

ExactRange exact_range(int low, int high, int64_t most_terms)
{
    int spare = 64 - __builtin_clzll((uint64_t)most_terms);
    low = 64 * (int)divide_down(low, 64);
    size_t sum_words = (size_t)divide_up(high - low + spare + 1, 64);
    return (ExactRange){low, high, most_terms, sum_words,
                        sum_words + (size_t)divide_up(2 * (high - low) + spare, 64)};
}

/* In two's complement. A shift to the right loses only zeros. */
static void add_shifted(uint64_t *words, size_t count, Uint128 magnitude, int shift,
                        bool is_negative)
{
    if (!magnitude)
        return;
    if (shift < 0) {
        magnitude >>= -shift;
        shift = 0;
    }
    Uint128 low = magnitude << shift % 64;
    uint64_t high = (uint64_t)(magnitude >> 1 >> (127 - shift % 64));
    uint64_t flip = -(uint64_t)is_negative;
    Uint128 carry = is_negative;
    for (size_t i = (size_t)shift / 64; i < count; i++) {
        carry += (Uint128)words[i] + ((uint64_t)low ^ flip);
        words[i] = (uint64_t)carry;
        carry >>= 64;
        low = low >> 64 | (Uint128)high << 64;
        high = 0;
    }
}

void exact_add(const ExactRange *range, uint64_t *sums, Uint128 magnitude, int exponent,
               bool is_negative)
{
    add_shifted(sums, range->sum_words, magnitude, exponent - range->low, is_negative);
}

void exact_add_square(const ExactRange *range, uint64_t *sums, Uint128 square, int exponent)
{
    add_shifted(sums + range->sum_words, range->words - range->sum_words, square,
                exponent - 2 * range->low, false);
}

void exact_join(const ExactRange *range, uint64_t *into, const uint64_t *more)
{
    Uint128 carry = 0;
    for (size_t i = 0; i < range->words; i++) {
        carry = (i == range->sum_words ? 0 : carry >> 64) + into[i] + more[i];
        into[i] = (uint64_t)carry;
    }
}

static bool sum_is_negative(const ExactRange *range, const uint64_t *sums)
{
    return sums[range->sum_words - 1] >> 63;
}

void exact_widen(const ExactRange *wide, uint64_t *into, const ExactRange *range,
                 const uint64_t *sums)
{
    size_t lower = (size_t)(range->low - wide->low) / 64;
    memcpy(into + lower, sums, range->sum_words * sizeof *sums);
    for (size_t i = lower + range->sum_words; i < wide->sum_words; i++)
        into[i] = -(uint64_t)sum_is_negative(range, sums);
    memcpy(into + wide->sum_words + 2 * lower, sums + range->sum_words,
           (range->words - range->sum_words) * sizeof *sums);
}

static void size_of_sum(const ExactRange *range, const uint64_t *sums, uint64_t *size)
{
    uint64_t flip = -(uint64_t)sum_is_negative(range, sums);
    uint64_t carry = flip & 1;
    for (size_t i = 0; i < range->sum_words; i++) {
        size[i] = (sums[i] ^ flip) + carry;
        carry &= !size[i];
    }
}

/* The nearest double to words / 2^exponent, for some even exponent that it adds to. */
static double leading_part(const uint64_t *words, size_t count, int *exponent)
{
    while (count > 1 && !words[count - 1])
        count--;
    if (count <= 1)
        return count ? (double)words[0] : 0;
    bool has_more = false;
    for (size_t i = 0; i + 2 < count; i++)
        has_more |= words[i] != 0;
    int shift = __builtin_clzll(words[count - 1]) & ~1;
    Uint128 top = ((Uint128)words[count - 1] << 64 | words[count - 2]) << shift;
    *exponent += 64 * ((int)count - 1) - shift;
    return (double)((uint64_t)(top >> 64) | (has_more || (uint64_t)top));
}

ExactMean exact_mean(const ExactRange *range, const uint64_t *sums, int64_t terms)
{
    uint64_t size[MOST_SUM_WORDS];
    size_of_sum(range, sums, size);
    int exponent = range->low;
    double sum = leading_part(size, range->sum_words, &exponent);
    sum = sum_is_negative(range, sums) ? -sum : sum;
    return (ExactMean){ldexp(sum, exponent), ldexp(sum / (double)terms, exponent)};
}

/* Adds words * factor to a number that has room for the result. */
static void add_product(uint64_t *into, const uint64_t *words, size_t count, uint64_t factor)
{
    Uint128 carry = 0;
    for (size_t i = 0; i < count || carry; i++) {
        carry += (Uint128)(i < count ? words[i] : 0) * factor + into[i];
        into[i] = (uint64_t)carry;
        carry >>= 64;
    }
}

/* The root of terms * squares - sum^2, over the terms. */
double exact_deviation(const ExactRange *range, const uint64_t *sums, int64_t terms)
{
    uint64_t size[MOST_SUM_WORDS];
    uint64_t spread[2 * MOST_SUM_WORDS];
    uint64_t square[2 * MOST_SUM_WORDS];
    size_t count = 2 * range->sum_words;
    memset(spread, 0, count * sizeof *spread);
    memset(square, 0, count * sizeof *square);
    size_of_sum(range, sums, size);
    for (size_t i = 0; i < range->sum_words; i++)
        add_product(square + i, size, range->sum_words, size[i]);
    add_product(spread, sums + range->sum_words, range->words - range->sum_words, (uint64_t)terms);
    Int128 borrow = 0;
    for (size_t i = 0; i < count; i++) {
        borrow = (borrow >> 64) + spread[i] - square[i];
        spread[i] = (uint64_t)borrow;
    }
    int exponent = 2 * range->low;
    double leading = leading_part(spread, count, &exponent);
    return ldexp(sqrt(leading) / (double)terms, exponent / 2);
}
