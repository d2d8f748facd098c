/* The values present in an image, and their pixels. */
#ifndef INFO_VALUES_H
#define INFO_VALUES_H

#include "image/image.h"

#include <mathull/info.h>

/* Collective. Each rank counts its block, and the counts join up the merge tree. On the root it
 * appends a mathull_value_count for each value or range. Returns the image's nodata pixels. */
int64_t values_count(Job *job, const Image *image, const Selection *selection, Box block,
                     int most_values, Buffer *counts);

#endif
