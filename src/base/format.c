#include "base/format.h"

#include <mathull/types.h>

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const uint64_t powers_of_ten[FORMAT_MOST_DECIMALS + 1] = {1,
                                                                 10,
                                                                 100,
                                                                 1000,
                                                                 10000,
                                                                 100000,
                                                                 1000000,
                                                                 10000000,
                                                                 100000000,
                                                                 1000000000,
                                                                 10000000000,
                                                                 100000000000,
                                                                 1000000000000,
                                                                 10000000000000,
                                                                 100000000000000,
                                                                 1000000000000000,
                                                                 10000000000000000,
                                                                 100000000000000000,
                                                                 1000000000000000000};

#define TRIPLE(a, b, c)                                                 \
    {                                                                   \
        {'0' + (a), '0' + (b), '0' + (c)}, (c) ? 3 : (b) ? 2 : (a) != 0 \
    }
#define SHIFTED(n, digits)                                             \
    {                                                                  \
        {'0' + (n) / 100, '0' + (n) / 10 % 10, '0' + (n) % 10}, digits \
    }
#define SHORT_TRIPLE(a, b, c)                             \
    SHIFTED((100 * (a) + 10 * (b) + (c)) * ((a)   ? 1     \
                                            : (b) ? 10    \
                                                  : 100), \
            1 + ((a) + (b) > 0) + ((a) > 0))
#define TEN(F, a, b)                                                                    \
    F(a, b, 0), F(a, b, 1), F(a, b, 2), F(a, b, 3), F(a, b, 4), F(a, b, 5), F(a, b, 6), \
        F(a, b, 7), F(a, b, 8), F(a, b, 9)
#define HUNDRED(F, a)                                                                   \
    TEN(F, a, 0), TEN(F, a, 1), TEN(F, a, 2), TEN(F, a, 3), TEN(F, a, 4), TEN(F, a, 5), \
        TEN(F, a, 6), TEN(F, a, 7), TEN(F, a, 8), TEN(F, a, 9)
#define THOUSAND(F)                                                                           \
    HUNDRED(F, 0), HUNDRED(F, 1), HUNDRED(F, 2), HUNDRED(F, 3), HUNDRED(F, 4), HUNDRED(F, 5), \
        HUNDRED(F, 6), HUNDRED(F, 7), HUNDRED(F, 8), HUNDRED(F, 9)

const Triple format_triples[1000] = {THOUSAND(TRIPLE)};
const Triple format_short_triples[1000] = {THOUSAND(SHORT_TRIPLE)};

char *format_long_unsigned(char *at, uint64_t value)
{
    uint32_t rest = (uint32_t)(value % 1000000);
    at = format_unsigned(at, value / 1000000);
    return format_triple(format_triple(at, rest / 1000), rest % 1000);
}

/* `count` digits, of which `whole` stand before the point. That may be fewer than none, or more
 * than all. */
static char *place_digits(char *at, const char *digits, int count, int whole)
{
    while (count > 0 && count > whole && digits[count - 1] == '0')
        count--;
    if (whole <= 0)
        *at++ = '0';
    for (int i = 0; i < whole; i++)
        *at++ = i < count ? digits[i] : '0';
    if (count > 0 && count > whole) {
        *at++ = '.';
        for (int i = whole; i < count; i++)
            *at++ = i < 0 ? '0' : digits[i];
    }
    return at;
}

char *format_scaled(char *at, Int128 value, int decimals)
{
    Uint128 rest = value < 0 ? -(Uint128)value : (Uint128)value;
    char digits[40];
    int first = sizeof digits;
    for (; rest; rest /= 10)
        digits[--first] = (char)('0' + rest % 10);
    if (value < 0)
        *at++ = '-';
    int count = (int)sizeof digits - first;
    return place_digits(at, digits + first, count, count - decimals);
}

/* The fewest digits that read back as the same number. printf and strtod share the locale's
 * decimal mark, which is then left out. */
static char *format_in_full(char *at, double value, bool single)
{
    char text[40];
    char digits[20];
    for (int count = single ? FLT_DIG : DBL_DIG; count <= DBL_DECIMAL_DIG; count++) {
        snprintf(text, sizeof text, "%.*e", count - 1, value);
        if (single ? strtof(text, NULL) == (float)value : strtod(text, NULL) == value)
            break;
    }
    int count = 0;
    const char *c = text;
    for (; *c != 'e'; c++)
        if (*c >= '0' && *c <= '9')
            digits[count++] = *c;
    return place_digits(at, digits, count, (int)strtol(c + 1, NULL, 10) + 1);
}

static inline char *format_fraction(char *at, uint64_t fraction, int decimals)
{
    if (decimals <= 9) { /* no branch asks how many zeros there are at the end */
        uint32_t nine = (uint32_t)(fraction * powers_of_ten[9 - decimals]);
        uint32_t six = thousands_of(nine);
        uint32_t three = thousands_of(six);
        uint32_t parts[3] = {three, six - 1000 * three, nine - 1000 * six};
        size_t length = 0;
        *at = '.';
        for (size_t i = 0; i < 3; i++) {
            format_triple(at + 1 + 3 * i, parts[i]);
            size_t up_to_here = (1 + 3 * i + format_triples[parts[i]].significant) * !!parts[i];
            length = MAX(length, up_to_here);
        }
        return at + length;
    }
    if (!fraction)
        return at;
    /* A leading 1 keeps the zeros in front, and the point then takes its place. */
    char *end = format_unsigned(at, fraction + powers_of_ten[decimals]);
    *at = '.';
    while (end[-1] == '0')
        end--;
    return end;
}

char *format_any_real(char *at, double value, int decimals)
{
    double size = fabs(value);
    if (decimals >= 0 && size < 1e15) {
        int64_t scale = (int64_t)powers_of_ten[decimals];
        int64_t whole = (int64_t)size;
        int64_t fraction = (int64_t)((size - (double)whole) * (double)scale + 0.5);
        if (fraction >= scale) {
            fraction = 0;
            whole++;
        }
        *at = '-';
        at += value < 0 && (whole | fraction);
        return format_fraction(format_unsigned(at, (uint64_t)whole), (uint64_t)fraction, decimals);
    }
    if (value < 0)
        *at++ = '-';
    if (!isfinite(value))
        return stpcpy(at, isnan(value) ? "nan" : "inf");
    return format_in_full(at, size, decimals == MATHULL_DECIMALS_OF_FLOAT);
}
