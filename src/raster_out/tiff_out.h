/* The header and directories of a TIFF whose tiles lie between them. One rank writes these. */
#ifndef RASTER_OUT_TIFF_OUT_H
#define RASTER_OUT_TIFF_OUT_H

#include "job/outfile.h"
#include "raster_out/raster_out.h"

enum { TIFF_OUT_FIRST_TILE = 16 }; /* its offset */

typedef struct {
    OutFile *file;
    const RasterSpec *spec;
    TIFF *tiff;
    int level;
    uint32_t next_tile;

    /* The file as libtiff sees it. */
    uint8_t header[TIFF_OUT_FIRST_TILE];
    Buffer directories;
    uint64_t position, tiles_end;
    uint64_t tile_offset; /* while a tile is being noted */
} TiffOut;

/* Whether tiles of this many bytes in all are too much for a classic TIFF. */
bool tiff_out_needs_big(const RasterSpec *spec, int64_t tiles, int64_t bytes);

/* `out` must not move until it is closed. All three do nothing once the job has failed. */
void tiff_out_open(TiffOut *out, OutFile *file, const RasterSpec *spec, int64_t tiles_end,
                   bool big);
/* Notes where the next tile lies. They come by level, then by band, then in reading order. */
void tiff_out_tile(TiffOut *out, int64_t offset, int64_t size);
void tiff_out_close(TiffOut *out);

#endif
