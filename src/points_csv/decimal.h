/* Decimal numbers, read exactly and whatever the locale. */
#ifndef POINTS_CSV_DECIMAL_H
#define POINTS_CSV_DECIMAL_H

#include "base/numbers.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    DECIMAL_MOST_DIGITS = 19,    /* significant ones in one number: numpy writes so many */
    DECIMAL_SCALED_DIGITS = 18,  /* of a scaled value, which keeps it within POINT_LIMIT */
    DECIMAL_MOST_DECIMALS = 36,  /* of a scale */
    DECIMAL_DIGITS_OF_FLOAT = 15 /* a fraction of so many digits was printed from a double */
};

/* digits x 10^exponent. A fraction has no trailing zero, and zero is all zeros. */
typedef struct {
    uint64_t digits;
    int32_t exponent;
    bool negative;
} Decimal;

typedef enum {
    DECIMAL_FINE,
    DECIMAL_NOT_A_NUMBER,
    DECIMAL_TOO_LONG,
    DECIMAL_OUT_OF_RANGE
} DecimalVerdict;

/* The whole text as one number, such as -12, +.5, 3., 1.5e3 or 1,5. */
DecimalVerdict decimal_parse(const char *text, size_t length, Decimal *number);

/* The rest of a sentence that starts with the text: "is not a number". */
const char *decimal_complaint(DecimalVerdict verdict);

/* -1, 0 or 1. */
int decimal_compare(Decimal a, Decimal b);

extern const uint64_t decimal_powers[DECIMAL_MOST_DIGITS + 1];

static inline int decimal_digit_count(uint64_t digits)
{
    int estimate = (64 - __builtin_clzll(digits | 1)) * 1233 >> 12; /* 1233 / 4096 is log10(2) */
    return estimate + (digits >= decimal_powers[estimate]);
}

/* Digits after the point. */
static inline int decimal_decimals(Decimal number)
{
    return MAX(-number.exponent, 0);
}

/* Digits before the point: 2 for 12.5, 0 for 0.5, -1 for 0.05, and very few for zero. */
static inline int decimal_order(Decimal number)
{
    return number.digits ? decimal_digit_count(number.digits) + number.exponent : INT16_MIN;
}

/* number x 10^decimals, with halves rounded away from zero. Its order plus `decimals` must not
 * exceed DECIMAL_SCALED_DIGITS. */
static inline int64_t decimal_scale(Decimal number, int decimals)
{
    int shift = number.exponent + decimals;
    uint64_t size = 0;
    if (shift >= 0)
        size = number.digits * decimal_powers[MIN(shift, DECIMAL_MOST_DIGITS)];
    else if (shift >= -DECIMAL_MOST_DIGITS)
        size = (number.digits / decimal_powers[-shift - 1] + 5) / 10;
    return number.negative ? -(int64_t)size : (int64_t)size;
}

#endif
