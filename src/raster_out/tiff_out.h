/* The TIFF around tiles that are already deflated. One rank writes it. */
#ifndef RASTER_OUT_TIFF_OUT_H
#define RASTER_OUT_TIFF_OUT_H

#include "job/outfile.h"
#include "raster_out/raster_out.h"

typedef struct {
    OutFile *file;
    TIFF *tiff;
    uint64_t position, size;
} TiffOut;

/* Whether tiles of this many bytes in all are too much for a classic TIFF. */
bool tiff_out_needs_big(const RasterSpec *spec, int64_t tiles, int64_t bytes);

/* `out` must not move until it is closed. All three do nothing once the job has failed. */
void tiff_out_open(TiffOut *out, OutFile *file, const RasterSpec *spec, bool big);
void tiff_out_tile(TiffOut *out, uint32_t number, const void *deflated, size_t size);
void tiff_out_close(TiffOut *out);

#endif
