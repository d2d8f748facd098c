/* From samples as a file stores them to an array of one band, in a type that holds them all. */
#ifndef IMAGE_SOURCE_UNPACK_H
#define IMAGE_SOURCE_UNPACK_H

#include "runs/sample.h"

typedef struct {
    SampleType type; /* after unpacking */
    int bits;        /* of a stored sample */
    int bands;       /* interleaved in a pixel */
} Packing;

/* `format` is TIFF's SampleFormat. False if no type can hold such samples. */
bool packing_choose(Packing *packing, int format, int bits, int bands);

/* Whether rows are such arrays already. */
static inline bool packing_is_plain(Packing packing)
{
    return packing.bands == 1 && packing.bits == 8 * sample_bytes(packing.type);
}

/* Reads `count` pixels of a decoded row, from pixel `first`. A float's minus zero becomes zero. */
void unpack_row(Packing packing, const uint8_t *row, int band, size_t first, size_t count,
                uint8_t *out);

#endif
