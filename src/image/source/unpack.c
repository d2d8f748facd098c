#include "image/source/unpack.h"

#include "base/cpu.h"
#include "base/numbers.h"

#include <math.h>
#include <tiff.h>

bool packing_choose(Packing *packing, int format, int bits, int bands)
{
    static const SampleType integers[][2] = {{MATHULL_UINT8, MATHULL_INT8},
                                             {MATHULL_UINT16, MATHULL_INT16},
                                             {MATHULL_UINT32, MATHULL_INT32},
                                             {MATHULL_UINT64, MATHULL_INT64}};
    int width = (bits > 8) + (bits > 16) + (bits > 32);
    *packing = (Packing){integers[width][format == SAMPLEFORMAT_INT], bits, bands};
    if (format == SAMPLEFORMAT_IEEEFP) {
        packing->type = bits == 64 ? MATHULL_FLOAT64 : MATHULL_FLOAT32;
        return bits == 16 || bits == 24 || bits == 32 || bits == 64;
    }
    return bits >= 1 && bits <= 64 &&
           (format == SAMPLEFORMAT_UINT || format == SAMPLEFORMAT_INT ||
            format == SAMPLEFORMAT_VOID);
}

ALWAYS_INLINE void pick_band(const uint8_t *at, size_t step, size_t count, int bytes,
                             uint64_t minus_zero, uint8_t *out)
{
    for (size_t i = 0; i < count; i++) {
        uint64_t value = sample_load(at + i * step, bytes);
        sample_store(out + i * (size_t)bytes, bytes, value == minus_zero ? 0 : value);
    }
}

static void unpack_whole(Packing packing, const uint8_t *at, size_t count, uint8_t *out)
{
    size_t step = (size_t)packing.bands * (size_t)packing.bits / 8;
    uint64_t minus_zero = (uint64_t)sample_is_float(packing.type) << (packing.bits - 1);
    if (packing.bits == 8)
        pick_band(at, step, count, 1, 0, out);
    else if (packing.bits == 16)
        pick_band(at, step, count, 2, 0, out);
    else if (packing.bits == 32)
        pick_band(at, step, count, 4, minus_zero, out);
    else
        pick_band(at, step, count, 8, minus_zero, out);
}

/* Half floats have 10 bits of fraction and 5 of exponent; those of 24 bits have 16 and 7. */
static float widen_float(uint32_t value, int bits)
{
    int fraction_bits = bits == 16 ? 10 : 16;
    int top = (1 << (bits - 1 - fraction_bits)) - 1;
    int exponent = (int)(value >> fraction_bits) & top;
    uint32_t fraction = value & ((1U << fraction_bits) - 1);
    float size = ldexpf((float)(exponent ? fraction | 1U << fraction_bits : fraction),
                        MAX(exponent, 1) - top / 2 - fraction_bits);
    if (exponent == top)
        size = fraction ? NAN : INFINITY;
    return value >> (bits - 1) && size != 0 ? -size : size;
}

static void unpack_short_floats(Packing packing, const uint8_t *at, size_t count, uint8_t *out)
{
    bool big_endian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
    for (size_t i = 0; i < count; i++, at += packing.bands * packing.bits / 8) {
        uint32_t value = (uint32_t)sample_load(at, 2);
        if (packing.bits == 24)
            value = big_endian ? value << 8 | at[2] : value | (uint32_t)at[2] << 16;
        float wide = widen_float(value, packing.bits);
        memcpy(out + i * sizeof wide, &wide, sizeof wide);
    }
}

/* Most significant bit first, as GDAL reads odd widths. */
static uint64_t read_bits(const uint8_t *row, size_t position, int bits)
{
    Uint128 window = 0;
    size_t end = position + (size_t)bits;
    for (size_t i = position / 8; i * 8 < end; i++)
        window = window << 8 | row[i];
    return (uint64_t)(window >> (-end & 7)) & UINT64_MAX >> (64 - bits);
}

static void unpack_odd(Packing packing, const uint8_t *row, size_t position, size_t count,
                       uint8_t *out)
{
    int bytes = sample_bytes(packing.type);
    uint64_t sign = (uint64_t)sample_is_signed(packing.type) << (packing.bits - 1);
    for (size_t i = 0; i < count; i++, position += (size_t)packing.bands * (size_t)packing.bits)
        sample_store(out + i * (size_t)bytes, bytes,
                     (read_bits(row, position, packing.bits) ^ sign) - sign);
}

/* Masks and scans are common enough for a path of their own: a multiplication spreads the bits of
 * a byte over eight. */
static void unpack_bilevel(const uint8_t *row, size_t first, size_t count, uint8_t *out)
{
    size_t i = 0;
    for (; i < count && (first + i) % 8; i++)
        out[i] = (uint8_t)read_bits(row, first + i, 1);
    for (; i + 8 <= count; i += 8) {
        uint64_t eight = (row[(first + i) / 8] * 0x8040201008040201U >> 7) & 0x0101010101010101U;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
        eight = __builtin_bswap64(eight);
#endif
        memcpy(out + i, &eight, sizeof eight);
    }
    for (; i < count; i++)
        out[i] = (uint8_t)read_bits(row, first + i, 1);
}

void unpack_row(Packing packing, const uint8_t *row, int band, size_t first, size_t count,
                uint8_t *out)
{
    size_t position = (first * (size_t)packing.bands + (size_t)band) * (size_t)packing.bits;
    if (packing.bits == 8 * sample_bytes(packing.type))
        unpack_whole(packing, row + position / 8, count, out);
    else if (sample_is_float(packing.type))
        unpack_short_floats(packing, row + position / 8, count, out);
    else if (packing.bits == 1 && packing.bands == 1 && packing.type == MATHULL_UINT8)
        unpack_bilevel(row, first, count, out);
    else
        unpack_odd(packing, row, position, count, out);
}
