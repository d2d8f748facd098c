/* A tiled, deflated GeoTIFF of one band, compressed by the ranks that hold its pixels. The file is
 * the same whatever the partition. A rank holds the runs of one row of tiles, and what it has
 * compressed. */
#ifndef RASTER_OUT_RASTER_OUT_H
#define RASTER_OUT_RASTER_OUT_H

#include "blocks/partition.h"
#include "geo/geotags.h"
#include "runs/runs.h"
#include "runs/sample.h"

/* What it points to must outlive the raster. */
typedef struct {
    int32_t width, height;
    SampleType type;
    const Partition *partition; /* cuts on multiples of the tile's side save a little traffic */
    const GeoTags *geotags;     /* or NULL */
    const char *nodata;         /* such as "0", or NULL */
    int32_t tile_side;          /* a multiple of 16 up to 4096, or 0 for RASTER_TILE_SIDE */
} RasterSpec;

enum { RASTER_TILE_SIDE = 256 };

typedef struct RasterOut RasterOut;

/* Collective, once connected and before the heavy work. NULL on all ranks if any has failed. */
RasterOut *raster_out_open(Job *job, const char *path, const RasterSpec *spec);

/* For a type that only the heavy work reveals. Every rank calls it, before its first row. */
void raster_out_set_type(RasterOut *raster, SampleType type);

/* Each gives one row of this rank's block. Rows come from top to bottom, and what is left out is
 * zero. Neither is collective, and both do nothing once the job has failed.
 *
 * Runs lie within the block and need not be maximal. Without values they are 1. */
void raster_out_runs(RasterOut *raster, const RunRow *row);
/* `samples` has one of the raster's type for each column of the block. */
void raster_out_samples(RasterOut *raster, int32_t y, const void *samples);

/* Collective, also after a failure: writes the file and frees the raster. Accepts NULL. */
void raster_out_close(RasterOut **raster);

#endif
