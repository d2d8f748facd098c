/* Inflates a map of classes, taking the same steps for every symbol.
 *
 * In such a tile, literals and short matches follow each other at random. A usual inflater asks
 * which comes next, and spends most of its time on the CPU's wrong guesses. */
#ifndef IMAGE_TIFF_EVEN_INFLATE_H
#define IMAGE_TIFF_EVEN_INFLATE_H

#include "base/buffer.h"

/* By how much it was compressed. Where nearly all symbols are literals, the guesses are right. */
static inline bool even_inflate_suits(size_t packed_size, size_t size)
{
    return packed_size < size / 3;
}

typedef struct {
    const Buffer *packed; /* a zlib stream */
    uint8_t *out;
    size_t room; /* all of which may be scribbled on */
    size_t size; /* of the result: 0 if it does not fit, or the stream is damaged */
} EvenStream;

/* One stream, or two, which is faster than one after the other. The portable path inflates none. */
void even_inflate(EvenStream *streams, size_t count, mathull_vector vector);

#endif
