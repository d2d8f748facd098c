/* The Huffman codes of a block of Deflate (RFC 1951), read carefully and a bit at a time. */
#ifndef IMAGE_TIFF_DEFLATE_CODES_H
#define IMAGE_TIFF_DEFLATE_CODES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    DEFLATE_LONGEST_CODE = 15,
    DEFLATE_END = 256, /* the symbol after the literals, and before the lengths */
    DEFLATE_SYMBOLS = 286,
    DEFLATE_DISTANCES = 30,
    DEFLATE_LONGEST_MATCH = 258,
    DEFLATE_NO_SYMBOL = 999
};

/* Past its end it gives zeros. */
typedef struct {
    const uint8_t *bytes;
    size_t size;
    size_t at; /* in bits */
} BitReader;

static inline unsigned bits_take(BitReader *in, int count)
{
    uint32_t word = 0;
    for (size_t i = 0, first = in->at / 8; i < 3 && first + i < in->size; i++)
        word |= (uint32_t)in->bytes[first + i] << 8 * i;
    word >>= in->at % 8;
    in->at += (size_t)count;
    return word & ((1U << count) - 1);
}

typedef struct {
    uint16_t counts[DEFLATE_LONGEST_CODE + 1]; /* of the codes of each length */
    uint16_t symbols[DEFLATE_SYMBOLS + 2];     /* in the order of their codes */
} DeflateCode;

/* DEFLATE_NO_SYMBOL if the bits are no code. */
unsigned deflate_read_symbol(BitReader *in, const DeflateCode *code);

/* Of a block that is not stored, whose first three bits have been read. False if they are bad. */
bool deflate_read_codes(BitReader *in, bool are_fixed, DeflateCode *lengths,
                        DeflateCode *distances);

/* A symbol stands for `least` plus a number of so many further bits. */
typedef struct {
    int least, bits;
} DeflateRange;

static inline DeflateRange deflate_length_range(unsigned symbol)
{
    int step = (int)symbol - (DEFLATE_END + 1);
    int bits = step < 8 ? 0 : step / 4 - 1;
    return symbol == DEFLATE_SYMBOLS - 1
               ? (DeflateRange){DEFLATE_LONGEST_MATCH, 0}
               : (DeflateRange){3 + (bits ? (4 + step % 4) << bits : step), bits};
}

static inline DeflateRange deflate_distance_range(unsigned symbol)
{
    int bits = symbol < 4 ? 0 : (int)symbol / 2 - 1;
    return (DeflateRange){1 + (int)(bits ? (2 + symbol % 2) << bits : symbol), bits};
}

#endif
