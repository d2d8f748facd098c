/* The images that may go with the table: labels, painted columns, a mask of the hulls, a picture.
 */
#ifndef FIGURES_WRITE_RASTERS_H
#define FIGURES_WRITE_RASTERS_H

#include "figures/write/figure_picture.h"
#include "figures/write/paints.h"
#include "raster_out/memory_raster.h"

/* Each is empty unless it was asked for. */
typedef struct {
    RasterOut *labels, *hull_mask;
    MemoryRaster labels_in_memory;
    Paints paints;
    FigurePicture *picture;
} Rasters;

/* Adds what they need to the request. Not collective. */
void rasters_plan(Request *request);

/* Collective, before the scan. False on all ranks if any has failed. */
bool rasters_open(Rasters *rasters, const Request *request);

/* Collective, once the figures are numbered. */
void rasters_add_figures(Rasters *rasters, Store *store);

/* Whether these must follow: the labels, collectively, once the accumulators have collected, and
 * then every row of the block. */
bool rasters_need_rows(const Request *request);
void rasters_add_labels(Rasters *rasters, PieceLabels *labels);
void rasters_add_row(Rasters *rasters, const LabelRow *row);

/* Collective, also after a failure, and harmless a second time. */
void rasters_close(Rasters *rasters);

#endif
