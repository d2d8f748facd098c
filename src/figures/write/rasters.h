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
} Images;

/* Adds what they need to the survey. Not collective. */
void images_plan(Survey *survey);

/* Collective, before the scan. False on all ranks if any has failed. */
bool images_open(Images *images, const Survey *survey);

/* Collective, once the figures are numbered. Their pixels follow, row by row. */
void images_add_figures(Images *images, const Census *census);
void images_add_row(Images *images, const RunRow *ids);

/* Collective, also after a failure, and harmless a second time. */
void images_close(Images *images);

#endif
