/* A sum and a sum of squares without any rounding, so that the order of the terms does not count.
 * Both are fixed-point integers of 64-bit words, lowest first, just long enough for the terms. */
#ifndef BASE_EXACT_SUMS_H
#define BASE_EXACT_SUMS_H

#include "base/numbers.h"

#include <stdbool.h>
#include <stddef.h>

/* Up to `most_terms` terms are multiples of 2^low, and less than 2^high in size. */
typedef struct {
    int low, high;
    int64_t most_terms;
    size_t sum_words, words; /* the squares follow the sum */
} ExactRange;

/* Bits of any double or 64-bit integer fit. `low` is rounded down to whole words. */
ExactRange exact_range(int low, int high, int64_t most_terms);

/* Adds magnitude * 2^exponent to the sum, or takes it off. It lies within the range. */
void exact_add(const ExactRange *range, uint64_t *sums, Uint128 magnitude, int exponent,
               bool is_negative);
void exact_add_square(const ExactRange *range, uint64_t *sums, Uint128 square, int exponent);

void exact_join(const ExactRange *range, uint64_t *into, const uint64_t *more);

/* Copies sums into zeroed ones of a range that holds theirs. */
void exact_widen(const ExactRange *wide, uint64_t *into, const ExactRange *range,
                 const uint64_t *sums);

typedef struct {
    double sum; /* the nearest double, or infinite */
    double mean;
} ExactMean;

/* There is at least one term. */
ExactMean exact_mean(const ExactRange *range, const uint64_t *sums, int64_t terms);
/* Of the population. Nothing is rounded before the subtraction, so equal terms give 0. */
double exact_deviation(const ExactRange *range, const uint64_t *sums, int64_t terms);

#endif
