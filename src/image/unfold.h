/* Turns a plain VRT into the mosaic of its files, if that has just the pixels that GDAL would give.
 * Nothing here is collective. */
#ifndef IMAGE_UNFOLD_H
#define IMAGE_UNFOLD_H

#include "image/image.h"
#include "image/vrt/vrt.h"

/* Replaces the image's names, of which the VRT's is the only one, by those of its files that the
 * window touches. It forgets the others. If it cannot, the VRT is no longer plain. */
bool unfold_names(Image *image, Vrt *vrt, const mathull_image_options *options, Status *status);

/* In place of mosaic_place, once the files' headers are read. False also if they do not fit. */
bool unfold_place(Image *image, const Vrt *vrt, const mathull_image_options *options,
                  Status *status);

#endif
