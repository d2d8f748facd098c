/* The quick way through a plain number, eight digits at a time. */
#ifndef POINTS_CSV_DIGITS_H
#define POINTS_CSV_DIGITS_H

#include "base/cpu.h"
#include "points_csv/decimal.h"

#include <string.h>

/* Appends the digits at `at` to `value`, which wraps if they are too many, and returns their end.
 * Reads up to seven bytes past it. */
ALWAYS_INLINE const char *digits_take(const char *at, uint64_t *value)
{
    for (;; at += 8) {
        uint64_t word = 0;
        memcpy(&word, at, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
        word = __builtin_bswap64(word);
#endif
        word ^= 0x3030303030303030U;
        uint64_t above_nine = ((word + 0x7676767676767676U) | word) & 0x8080808080808080U;
        int count = above_nine ? __builtin_ctzll(above_nine) / 8 : 8;
        /* In two steps, as a shift by 64 is undefined. Each product then joins lanes in pairs. */
        word = word << (32 - 4 * count) << (32 - 4 * count);
        word = (word * (1 + (10 << 8)) >> 8) & 0x00ff00ff00ff00ffU;
        word = (word * (1 + (100 << 16)) >> 16) & 0x0000ffff0000ffffU;
        *value = *value * decimal_powers[count] + (word * (1 + (10000ULL << 32)) >> 32);
        if ((uint8_t)(at[count] - '0') > 9)
            return at + count;
    }
}

/* A number as it was typed. */
typedef struct {
    Decimal number;
    const char *first; /* digit */
    const char *mark;  /* or where the whole digits end */
    const char *end;   /* NULL if decimal_parse must decide */
} Typed;

/* The number at `at`, whose mark may be a point or `other_mark`. */
ALWAYS_INLINE Typed digits_read_number(const char *at, char other_mark)
{
    Typed typed = {.number.negative = *at == '-'};
    Decimal *number = &typed.number;
    typed.first = at + number->negative;
    typed.mark = at = digits_take(typed.first, &number->digits);
    ptrdiff_t fraction = 0;
    if (*at == '.' || *at == other_mark) {
        at = digits_take(at + 1, &number->digits);
        fraction = at - typed.mark - 1;
    }
    if (typed.mark == typed.first || typed.mark - typed.first + fraction > DECIMAL_MOST_DIGITS)
        return typed;
    number->exponent = (int32_t)-fraction;
    if ((*at | 0x20) == 'e') {
        uint64_t exponent = 0;
        const char *start = at + 1 + (at[1] == '-' || at[1] == '+');
        const char *end = digits_take(start, &exponent);
        if (end == start || end - start > 3)
            return typed;
        number->exponent += at[1] == '-' ? -(int32_t)exponent : (int32_t)exponent;
        at = end;
    }
    if (!number->digits)
        *number = (Decimal){0};
    for (; number->exponent < 0 && number->digits % 10 == 0; number->exponent++)
        number->digits /= 10;
    typed.end = at;
    return typed;
}

#endif
