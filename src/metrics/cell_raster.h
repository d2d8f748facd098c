/* The metrics of cells as a GeoTIFF: a pixel for each cell, and a band for each column and class.
 */
#ifndef METRICS_CELL_RASTER_H
#define METRICS_CELL_RASTER_H

#include "geometry/shape.h"
#include "metrics/catalogue.h"
#include "metrics/kinds.h"
#include "raster_out/raster_out.h"

/* It must not move. */
typedef struct {
    Job *job;
    RasterOut *out;
    Partition partition;
    GeoTags geotags;
    MetricChoice measures;
    size_t classes; /* 1 for whole landscapes */
    Buffer name_texts;
    ARRAY(const char *) names;

    int32_t y;
    RunList *rows; /* of each band */
} CellRaster;

bool cell_raster_is_named_by(const char *path);

/* Collective. False on all ranks if any has failed. Close it whatever this returns. */
bool cell_raster_open(CellRaster *raster, const char *path, const KindImage *kinds,
                      const Division *division, const Partition *pixels,
                      const MetricChoice *choice);

/* Before the first cell. `classes` is NULL for whole landscapes. */
void cell_raster_name_bands(CellRaster *raster, const Legend *classes);

/* Cells come in reading order. `class` is 0 for a whole landscape. */
void cell_raster_add(CellRaster *raster, Corner cell, size_t class, const MetricValues *values);

/* Collective. Accepts one that is zeroed. */
void cell_raster_close(CellRaster *raster);

#endif
