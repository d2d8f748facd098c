/* The sum and the sum of squares of many numbers. Each is first rounded to a whole number of units,
 * so the sums are exact in any order, and equal numbers have a variance of exactly 0. */
#ifndef METRICS_SERIES_H
#define METRICS_SERIES_H

#include "base/numbers.h"

/* Zeroed, it is empty. */
typedef struct {
    Int128 sum;
    Uint128 squares; /* their low 128 bits */
    uint64_t squares_high;
} SeriesSums;

/* Units to 1, for numbers whose size is at most `bound`. */
double series_scale(double bound);

/* What is out of bounds counts as the bound. */
static inline int64_t series_units(double value, double scale)
{
    double units = value * scale + 0.5;
    return (int64_t)MAX(MIN(units, 0x1p62), -0x1p62);
}

static inline void series_add(SeriesSums *series, int64_t units)
{
    Uint128 square = (Uint128)((Int128)units * units);
    series->sum += units;
    series->squares += square;
    series->squares_high += series->squares < square;
}

static inline void series_join(SeriesSums *into, const SeriesSums *more)
{
    into->sum += more->sum;
    into->squares += more->squares;
    into->squares_high += more->squares_high + (into->squares < more->squares);
}

/* Both are in units squared. The variance is the population's, of at least one number. */
double series_squares(const SeriesSums *series);
double series_variance(const SeriesSums *series, int64_t count);

#endif
