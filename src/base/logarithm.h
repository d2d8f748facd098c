/* The natural logarithm by arithmetic alone, which every CPU rounds alike. */
#ifndef BASE_LOGARITHM_H
#define BASE_LOGARITHM_H

#include <stdint.h>
#include <string.h>

/* Of a positive, normal number; right to a few units in the last place. With x = m 2^e and m within
 * a factor of root 2 of 1, ln m is 2 atanh((m - 1) / (m + 1)), whose series ends below 1e-17. */
static inline double logarithm(double x)
{
    const int64_t root_of_half = 0x3fe6a09e667f3bcd;
    int64_t bits;
    memcpy(&bits, &x, sizeof bits);
    int64_t exponent = (bits - root_of_half) >> 52;
    bits -= exponent * (INT64_C(1) << 52);
    memcpy(&x, &bits, sizeof x);
    double t = (x - 1) / (x + 1);
    double t2 = t * t;
    double t4 = t2 * t2;
    double odd = 1.0 / 3 + t4 * (1.0 / 7 + t4 * (1.0 / 11 + t4 * (1.0 / 15 + t4 * (1.0 / 19))));
    double even = 1.0 / 5 + t4 * (1.0 / 9 + t4 * (1.0 / 13 + t4 * (1.0 / 17 + t4 * (1.0 / 21))));
    return (double)exponent * 0.6931471805599453 + 2 * (t + t * (t2 * odd + t4 * even));
}

#endif
