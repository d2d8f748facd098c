/* Where to cut an image. */
#ifndef IMAGE_PLAN_H
#define IMAGE_PLAN_H

#include "blocks/partition.h"
#include "image/image.h"

/* The cuts alone, for any number of blocks, from costs that only rank 0 has. Not collective.
 * A grid of 0x0 is chosen too. */
bool partition_plan(Partition *partition, const Image *image, int blocks, Grid grid,
                    Status *status);

/* Replaces a plan by one with several bands to each block, if the image has enough rows of tiles
 * and `memory` holds the seams. */
void partition_plan_bands(Partition *partition, const Image *image, size_t memory, Status *status);

#endif
