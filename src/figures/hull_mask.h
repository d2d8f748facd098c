/* Miller and Stout, Theorem 10: marks the pixels whose centres lie in or on any hull. Each hull
 * travels to the blocks under it, which mark their own pixels. */
#ifndef FIGURES_HULL_MASK_H
#define FIGURES_HULL_MASK_H

#include "figures/census.h"
#include "output/raster_out.h"

/* Collective. Gives the raster the rows of this block. */
void hull_mask_paint(const Census *census, RasterOut *raster);

#endif
