/* Makes a tile's zlib stream straight from its runs, so that the time goes with their number and
 * not with that of the pixels. A tile with hardly fewer runs than pixels is left to libdeflate. */
#ifndef RASTER_OUT_TILE_DEFLATER_H
#define RASTER_OUT_TILE_DEFLATER_H

#include "base/buffer.h"

typedef struct {
    uint32_t side;
    int sample_size;
    uint64_t fill; /* between the runs */
} TileFormat;

typedef struct TileDeflater TileDeflater;

/* NULL if memory is short. */
TileDeflater *tile_deflater_open(TileFormat format, Status *status);
void tile_deflater_close(TileDeflater **handle);

/* `runs` are packed as in tile_runs.h. The stream has little-endian samples, depends on nothing
 * else, and lasts until the next call. It is empty if memory is short. */
const Buffer *tile_deflate(TileDeflater *deflater, const Buffer *runs);

#endif
