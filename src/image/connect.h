/* Gives every rank its block of an image. */
#ifndef IMAGE_CONNECT_H
#define IMAGE_CONNECT_H

#include "blocks/partition.h"
#include "image/image.h"

/* Collective. Cuts the image to equal work, declares its files as inputs, and connects the job on
 * that grid. False on all ranks if any has failed. Free the partition whatever this returns. */
bool partition_connect(Partition *partition, Job *job, const Image *image);

/* The same, but with several bands to a block where that is better. */
bool partition_connect_in_bands(Partition *partition, Job *job, const Image *image);

#endif
