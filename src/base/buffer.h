/* Bytes on their way to a rank or a file. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include "base/array.h"
#include "base/numbers.h"

typedef ARRAY(uint8_t) Buffer;

bool buffer_append(Buffer *buffer, const void *bytes, size_t size, Status *status);

/* Text is followed by a terminator that `count` leaves out. */
bool buffer_append_text(Buffer *buffer, const char *text, Status *status);
bool buffer_printf(Buffer *buffer, Status *status, const char *format, ...) PRINTF_LIKE(3);

/* A varint holds seven bits in a byte, lowest first, so small numbers are short. */
enum { VARINT_MOST_BYTES = 10 };

static inline uint8_t *varint_put(uint8_t *at, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        *at++ = (uint8_t)(value | 0x80);
    *at = (uint8_t)value;
    return at + 1;
}

static inline uint64_t varint_get(const uint8_t **at)
{
    uint64_t value = *(*at)++;
    if (value < 0x80)
        return value;
    value &= 0x7f;
    for (int shift = 7;; shift += 7) {
        uint64_t byte = *(*at)++;
        value |= (byte & 0x7f) << shift;
        if (byte < 0x80)
            return value;
    }
}

/* The sign moves to the lowest bit, so that small negative numbers are short too. */
static inline uint8_t *varint_put_signed(uint8_t *at, int64_t value)
{
    return varint_put(at, ((uint64_t)value << 1) ^ (uint64_t)(value >> 63));
}

static inline int64_t varint_get_signed(const uint8_t **at)
{
    uint64_t folded = varint_get(at);
    return (int64_t)(folded >> 1) ^ -(int64_t)(folded & 1);
}

#endif
