/* Numbers as plain decimals: no exponent, no trailing zeros, no locale. Each function returns the
 * end of what it wrote, adds no terminator, and may scribble on the rest of its room. */
#ifndef BASE_FORMAT_H
#define BASE_FORMAT_H

#include "base/numbers.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum {
    FORMAT_ROOM = 384, /* enough for any number, the extreme doubles included */
    FORMAT_MOST_DECIMALS = 18
};

/* The digits of 0 to 999, with zeros in front, and how many are left without those behind. */
typedef struct {
    char digits[3];
    uint8_t significant;
} Triple;

extern const Triple format_triples[1000];

static inline char *format_triple(char *at, uint32_t value)
{
    memcpy(at, &format_triples[value], sizeof(Triple));
    return at + 3;
}

/* The same without the zeros in front, and how many digits that leaves. */
extern const Triple format_short_triples[1000];

/* No branch depends on the number's length, which in a table is hard to predict. */
static inline char *format_below_1000(char *at, uint32_t value)
{
    memcpy(at, &format_short_triples[value], sizeof(Triple));
    return at + format_short_triples[value].significant;
}

char *format_long_unsigned(char *at, uint64_t value);

/* Spelt out, because a compiler divides in earnest where it guesses that a branch is seldom taken.
 */
static inline uint32_t thousands_of(uint32_t value)
{
    return (uint32_t)((uint64_t)value * 274877907 >> 38);
}

static inline char *format_unsigned(char *at, uint64_t value)
{
    if (value < 1000)
        return format_below_1000(at, (uint32_t)value);
    if (value >= 1000000000)
        return format_long_unsigned(at, value);
    uint32_t thousands = thousands_of((uint32_t)value);
    if (thousands < 1000) {
        at = format_below_1000(at, thousands);
    } else {
        uint32_t millions = thousands_of(thousands);
        at = format_triple(format_below_1000(at, millions), thousands - 1000 * millions);
    }
    return format_triple(at, (uint32_t)value - 1000 * thousands);
}

static inline char *format_integer(char *at, int64_t value)
{
    if (value >= 0)
        return format_unsigned(at, (uint64_t)value);
    *at = '-';
    return format_unsigned(at + 1, -(uint64_t)value);
}

char *format_any_real(char *at, double value, int decimals);

/* Most cells. They take a shorter way, which may round a tie otherwise. */
static inline bool is_in_thousandths(double value, int decimals)
{
    return decimals == 3 && value >= 0 && value < 1e9;
}

/* The number that format_real shows. */
static inline double real_as_shown(double value, int decimals)
{
    if (is_in_thousandths(value, decimals))
        return (double)(int64_t)(value * 1000 + 0.5) / 1000;
    double scale = 1;
    for (int i = 0; i < decimals; i++)
        scale *= 10;
    if (decimals < 0 || !(fabs(value * scale) < 1e15))
        return value;
    double whole = (double)(int64_t)fabs(value);
    double units = whole * scale + (double)(int64_t)((fabs(value) - whole) * scale + 0.5);
    return (value < 0 && units > 0 ? -units : units) / scale;
}

/* Rounded to `decimals` places, or in full for MATHULL_DECIMALS_OF_FLOAT and _OF_DOUBLE. */
static inline char *format_real(char *at, double value, int decimals)
{
    if (!is_in_thousandths(value, decimals))
        return format_any_real(at, value, decimals);
    uint64_t thousandths = (uint64_t)(int64_t)(value * 1000 + 0.5);
    uint64_t whole = (uint64_t)((Uint128)thousandths * 18446744073709552 >> 64); /* over 1000 */
    uint32_t fraction = (uint32_t)(thousandths - 1000 * whole);
    at = format_unsigned(at, whole);
    *at = '.';
    format_triple(at + 1, fraction);
    return at + format_triples[fraction].significant + (fraction != 0);
}

/* value / 10^decimals, exactly. `decimals` is at most 300. */
char *format_scaled(char *at, Int128 value, int decimals);

#endif
