/* The colour table of an image. */
#ifndef IMAGE_COLOURS_H
#define IMAGE_COLOURS_H

#include "image/image.h"

/* That of its first file or its VRT, as a RasterSpec takes it. Leaves the buffer empty if there is
 * none. Not collective. */
bool image_read_colours(const Image *image, Buffer *colours, Status *status);

#endif
