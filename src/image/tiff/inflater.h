/* Decodes deflated tiles in libtiff's place. libtiff stops at the end of the tile, so it never gets
 * to the checksum of a damaged stream that runs on, and returns its noise as pixels. */
#ifndef IMAGE_TIFF_INFLATER_H
#define IMAGE_TIFF_INFLATER_H

#include "base/buffer.h"
#include "image/tiff/tiling.h"
#include "image/tiff/zlib_stream.h"

typedef struct {
    struct libdeflate_decompressor *decompressor; /* NULL if the tiles are left to libtiff */
    Packing packing;
    size_t row_bytes;
    int predictor;
    bool is_swapped;
    uint8_t *spare_row;
    ZlibStream *stream;    /* the caller starts it */
    mathull_vector vector; /* and may set this */
} Inflater;

/* False if memory is short. Close it either way. */
bool inflater_open(Inflater *inflater, TIFF *tiff, const Tiling *tiling, Status *status);

/* False unless the stream is intact, and holds from `rows` to `most_rows` rows. */
bool inflater_decode(Inflater *inflater, const Buffer *packed, uint8_t *pixels, size_t rows,
                     size_t most_rows);

/* Whether such a tile is decoded faster along with another. */
bool inflater_likes_pairs(const Inflater *inflater, size_t packed_size, size_t rows);

/* False unless both streams are intact, and hold just so many rows. */
bool inflater_decode_pair(Inflater *inflater, const Buffer packed[2], uint8_t *const pixels[2],
                          size_t rows);

/* The next rows of the stream. With its last ones, the checksum must be right. */
bool inflater_continue(Inflater *inflater, uint8_t *pixels, size_t rows, bool are_last);

void inflater_close(Inflater *inflater);

#endif
