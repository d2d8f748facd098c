#include "metrics/series.h"

#include <math.h>

double series_scale(double bound)
{
    int exponent;
    frexp(bound, &exponent);
    return ldexp(1, 62 - exponent);
}

double series_squares(const SeriesSums *series)
{
    return (double)series->squares_high * 0x1p128 + (double)series->squares;
}

/* With sum = count * mean + rest in whole numbers, the squares about that mean add up to
 * squares - mean * (sum + rest). This difference, in which digits cancel, is taken exactly. */
double series_variance(const SeriesSums *series, int64_t count)
{
    Uint128 sum = (Uint128)(series->sum < 0 ? -series->sum : series->sum);
    uint64_t mean = (uint64_t)(sum / (uint64_t)count);
    uint64_t rest = (uint64_t)(sum - (Uint128)mean * (uint64_t)count);
    Uint128 low = (Uint128)mean * (uint64_t)(sum + rest);
    Uint128 high = (Uint128)mean * (uint64_t)((sum + rest) >> 64) + (low >> 64);
    low = high << 64 | (uint64_t)low;
    SeriesSums about_mean = {.squares = series->squares - low,
                             .squares_high = series->squares_high - (uint64_t)(high >> 64) -
                                             (series->squares < low)};
    double excess = (double)rest * (double)rest / (double)count;
    return fmax(series_squares(&about_mean) - excess, 0) / (double)count;
}
