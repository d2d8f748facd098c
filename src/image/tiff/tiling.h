/* How one directory of a TIFF stores its pixels. A strip is a tile as wide as the image. */
#ifndef IMAGE_TIFF_TILING_H
#define IMAGE_TIFF_TILING_H

#include "image/source/sizes.h"
#include "image/source/unpack.h"
#include "image/tiff/tiff_file.h"

enum { STRIP_MOST_BYTES = 32 << 20 }; /* a longer one is decoded row by row */

typedef struct {
    int32_t width, height;
    int32_t tile_width, tile_height;
    int32_t across, down; /* tiles */
    int bands, compression;
    bool tiled, planar;
    Packing packing;  /* of a tile, which has one band if the file is planar */
    size_t row_bytes; /* of a decoded tile */
} Tiling;

/* Of the current directory, which it prepares for decoding. Refuses what cannot be read. */
bool tiling_read(Tiling *tiling, TiffFile *file, Status *status);

static inline bool tiling_has_long_strips(const Tiling *tiling)
{
    return !tiling->tiled && tiling->row_bytes * (size_t)tiling->tile_height > STRIP_MOST_BYTES;
}

#endif
