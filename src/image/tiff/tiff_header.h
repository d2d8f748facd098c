/* What a file holds, learnt without decoding any of it. */
#ifndef IMAGE_TIFF_TIFF_HEADER_H
#define IMAGE_TIFF_TIFF_HEADER_H

#include "image/source/source.h"
#include "image/tiff/tiling.h"

/* Fills in the header, whose box starts at (0, 0), the notes, and the costs, on a lattice of about
 * `most_costs` cells at most. A file that is cut short is refused here. Free the source and the
 * tags whatever this returns. */
bool source_read_header(Source *source, GeoTags *tags, const mathull_image_options *options,
                        int most_costs, Status *status);

#endif
