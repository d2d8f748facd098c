/* Numbers as plain decimals: no exponent, no trailing zeros, no locale. Each function returns the
 * end of what it wrote, adds no terminator, and may scribble on the rest of its room. */
#ifndef BASE_FORMAT_H
#define BASE_FORMAT_H

#include "base/numbers.h"

#include <string.h>

enum {
    FORMAT_ROOM = 384, /* enough for any number, the extreme doubles included */
    FORMAT_MOST_DECIMALS = 18
};

char *format_long_unsigned(char *at, uint64_t value);

/* Eight digits side by side in one word, the first in the lowest byte. Each step splits every
 * lane in two by a multiplication, so no branch depends on the number's length. */
static inline uint64_t format_eight_digits(uint32_t value)
{
    uint64_t fours = value / 10000 | (uint64_t)(value % 10000) << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007f0000007fU;
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = (twos * 103 >> 10) & 0x000f000f000f000fU;
    return tens | (twos - 10 * tens) << 8;
}

static inline void format_store_digits(char *at, uint64_t digits)
{
    digits += 0x3030303030303030U;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    digits = __builtin_bswap64(digits);
#endif
    memcpy(at, &digits, sizeof digits);
}

static inline char *format_unsigned(char *at, uint64_t value)
{
    if (value >= 100000000)
        return format_long_unsigned(at, value);
    uint64_t digits = format_eight_digits((uint32_t)value);
    int leading_zeros = __builtin_ctzll(digits | 1ULL << 56) / 8;
    format_store_digits(at, digits >> 8 * leading_zeros);
    return at + 8 - leading_zeros;
}

static inline char *format_integer(char *at, int64_t value)
{
    *at = '-';
    return format_unsigned(at + (value < 0), value < 0 ? -(uint64_t)value : (uint64_t)value);
}

/* Rounded to `decimals` places, or in full for MATHULL_DECIMALS_OF_FLOAT and _OF_DOUBLE. */
char *format_real(char *at, double value, int decimals);

/* value / 10^decimals, exactly. `decimals` is at most 300. */
char *format_scaled(char *at, Int128 value, int decimals);

#endif
