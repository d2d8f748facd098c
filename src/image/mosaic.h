/* Places several files on one grid. */
#ifndef IMAGE_MOSAIC_H
#define IMAGE_MOSAIC_H

#include "image/image.h"

/* Moves each source's box to its place, and gives the image its size, type and geotags. `tags` has
 * one entry for each source. Refuses files that do not fit together. */
bool mosaic_place(Image *image, const GeoTags *tags, Status *status);

#endif
