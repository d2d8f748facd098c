/* A raster in the caller's memory. Threads paint their blocks into one array; a process has an
 * array for its own block. */
#ifndef RASTER_OUT_MEMORY_RASTER_H
#define RASTER_OUT_MEMORY_RASTER_H

#include "raster_out/raster_out.h"

#include <mathull/output.h>

/* It owns nothing. If zeroed, it takes no rows. */
typedef struct {
    uint8_t *samples;
    Box box;
    int sample_size;
} MemoryRaster;

/* Collective, unless `request` is NULL. Of the spec, only the size, type, partition and fill count.
 * False on all ranks if any has failed. */
bool memory_raster_open(MemoryRaster *raster, Job *job, const mathull_raster *request,
                        const RasterSpec *spec);

/* Runs with values, within this rank's block. Not collective. */
void memory_raster_runs(const MemoryRaster *raster, const RunRow *row);

#endif
