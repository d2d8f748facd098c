/* Miller and Stout, Theorem 10: marks the pixels whose centres lie in or on any hull. Each hull
 * travels to the blocks under it, which mark their own pixels. */
#ifndef FIGURES_WRITE_HULL_MASK_H
#define FIGURES_WRITE_HULL_MASK_H

#include "figures/core/store.h"
#include "raster_out/raster_out.h"

/* Collective. Gives the raster the rows of this block. */
void hull_mask_paint(Store *store, RasterOut *raster);

#endif
