/* The images that may go with the table: labels, the mask of the hulls, and a picture. */
#ifndef FIGURES_WRITE_RASTERS_H
#define FIGURES_WRITE_RASTERS_H

#include "figures/labels/label_reader.h"
#include "picture/picture.h"
#include "raster_out/raster_out.h"

/* Each is NULL unless it was asked for. */
typedef struct {
    RasterOut *labels, *hull_mask;
    Picture *picture;
} Rasters;

/* Adds what they need to the request. Not collective. */
void rasters_plan(Request *request);

/* Collective, before the scan. False on all ranks if any has failed. */
bool rasters_open(Rasters *rasters, const Request *request);

/* Collective, once the figures are numbered. Their pixels follow, row by row. */
void rasters_add_figures(Rasters *rasters, Store *store);
void rasters_add_row(Rasters *rasters, const RunRow *ids);

/* Collective, also after a failure, and harmless a second time. */
void rasters_close(Rasters *rasters);

#endif
