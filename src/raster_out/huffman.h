/* Prefix codes and the stream of bits, as deflate has them (RFC 1951). */
#ifndef RASTER_OUT_HUFFMAN_H
#define RASTER_OUT_HUFFMAN_H

#include <endian.h>
#include <stdint.h>
#include <string.h>

enum { HUFFMAN_MOST_SYMBOLS = 286, HUFFMAN_MOST_BITS = 15 };

typedef struct {
    uint16_t bits; /* the first to be written is the lowest */
    uint16_t length;
} Codeword;

/* A complete code of at most `most_bits`. A symbol that does not occur has the length 0, unless it
 * is needed to make two. */
void huffman_build(const uint32_t *counts, int symbols, int most_bits, Codeword *code);

typedef struct {
    uint8_t *at; /* with eight bytes of room beyond what will be written */
    uint64_t waiting;
    unsigned count;
} BitWriter;

/* Up to 56 bits may be added between two flushes. */
static inline void bits_add(BitWriter *writer, uint64_t bits, unsigned count)
{
    writer->waiting |= bits << writer->count;
    writer->count += count;
}

static inline void bits_flush(BitWriter *writer)
{
    uint64_t bytes = htole64(writer->waiting);
    memcpy(writer->at, &bytes, sizeof bytes);
    writer->at += writer->count / 8;
    writer->waiting >>= writer->count & ~7U;
    writer->count %= 8;
}

enum { DEFLATE_LENGTH_SYMBOLS = 286, DEFLATE_DISTANCE_SYMBOLS = 30, DEFLATE_HEADER_ROOM = 320 };

/* Begins a stream's last block, which has these codes: first of literals and lengths, then of
 * distances. */
void huffman_write_header(BitWriter *writer, const Codeword *codes);

#endif
