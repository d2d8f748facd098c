/* Guesses how much work each part of a TIFF is, without decoding any. */
#ifndef IMAGE_TIFF_TILE_COSTS_H
#define IMAGE_TIFF_TILE_COSTS_H

#include "image/source/source.h"
#include "image/tiff/tiling.h"

/* Sets the source's costs, on a lattice of about `most` cells at most. */
bool tile_costs_estimate(Source *source, const Tiling *tiling, TiffFile *file, int most,
                         Status *status);

#endif
