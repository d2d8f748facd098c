/* Places several files on one grid. */
#ifndef IMAGE_MOSAIC_H
#define IMAGE_MOSAIC_H

#include "image/image.h"

/* Moves each source's box to its place, and gives the image its size, type and geotags. `tags` has
 * one entry for each source. Refuses files that do not fit together. */
bool mosaic_place(Image *image, const GeoTags *tags, Status *status);

/* Sets `has_overlaps` of an image whose sources all reach into it. False if memory is short. */
bool mosaic_find_overlaps(Image *image, Status *status);

enum { MOSAIC_DIFFERENCE_SIZE = 700 };

/* By the same rules, moves a box at (0, 0) that has the second tags to its place on the grid of the
 * first. If it has none, and memory did not fail, describes why. */
bool mosaic_place_pair(const GeoTags tags[2], Box *box, char *difference, Status *status);

#endif
