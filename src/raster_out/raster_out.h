/* A tiled, deflated GeoTIFF, with overviews if it is large. The ranks that hold its pixels compress
 * and write them, and the file is the same whatever the partition. A rank spools the runs of one
 * row of tiles, and what it has compressed. */
#ifndef RASTER_OUT_RASTER_OUT_H
#define RASTER_OUT_RASTER_OUT_H

#include "blocks/partition.h"
#include "geo/geotags.h"
#include "runs/runs.h"
#include "runs/sample.h"

/* What it points to must outlive the raster. Only the root reads the tags, texts and colours. */
typedef struct {
    int32_t width, height;
    SampleType type;
    const Partition *partition; /* cuts on multiples of the tile's side save a little traffic */
    const GeoTags *geotags;     /* or NULL */
    const char *nodata;         /* such as "0" or "nan", or NULL */
    int32_t tile_side;          /* a multiple of 16 up to 4096, or 0 for RASTER_TILE_SIDE */

    uint64_t fill;                 /* the sample of the pixels that are left out */
    size_t bands;                  /* 0 for one */
    const char *const *band_names; /* or NULL */
    /* Or NULL. For one band of uint8 or uint16, as in TIFF: the red of every possible sample, then
     * the green, then the blue. */
    const uint16_t *colours;
    bool lacks_overviews;
} RasterSpec;

enum { RASTER_TILE_SIDE = 256, RASTER_MOST_BANDS = 65535 };

/* The samples of NaN, for `fill`. */
#define RASTER_NAN_32 UINT64_C(0x7fc00000)
#define RASTER_NAN_64 UINT64_C(0x7ff8000000000000)

typedef struct RasterOut RasterOut;

/* Collective, once connected and before the heavy work. NULL on all ranks if any has failed. */
RasterOut *raster_out_open(Job *job, const char *path, const RasterSpec *spec);

/* The raster's own copy, for what only the heavy work reveals, such as the type or the bands. Every
 * rank changes it alike, before its first row. */
RasterSpec *raster_out_spec(RasterOut *raster);

/* Each gives one row of this rank's block. The rows of a band come from top to bottom, and any may
 * be left out. Neither is collective, and both do nothing once the job has failed.
 *
 * Runs lie within the block and need not be maximal. Without values they are 1. */
void raster_out_band_runs(RasterOut *raster, size_t band, const RunRow *row);
/* `samples` has one of the raster's type for each column of the block. */
void raster_out_band_samples(RasterOut *raster, size_t band, int32_t y, const void *samples);

static inline void raster_out_runs(RasterOut *raster, const RunRow *row)
{
    raster_out_band_runs(raster, 0, row);
}

static inline void raster_out_samples(RasterOut *raster, int32_t y, const void *samples)
{
    raster_out_band_samples(raster, 0, y, samples);
}

/* Collective, also after a failure: writes the file and frees the raster. Accepts NULL. */
void raster_out_close(RasterOut **raster);

#endif
