/* A junction is the top-left corner of a pixel, if the four pixels around it are of one figure. */
#ifndef FIGURES_COLUMNS_JUNCTIONS_H
#define FIGURES_COLUMNS_JUNCTIONS_H

#include "figures/core/request.h"
#include "medial_axis/bitmap.h"

/* Collective. Sets the pixels of the block that have a junction. Free the bitmap in any case. */
void junctions_read(Bitmap *junctions, const Request *request);

#endif
