/* Cutting an image to the window or the box that its options name. Nothing here is collective. */
#ifndef IMAGE_WINDOW_H
#define IMAGE_WINDOW_H

#include "image/image.h"

/* Refuses what no image could satisfy. */
bool window_check(const mathull_image_options *options, Status *status);

/* The pixels that the options ask for, as far as the image has them: all if they name none. Only
 * its name, size and transform count. A window that misses it is refused. */
bool window_find(const Image *image, const mathull_image_options *options, Box *window,
                 Status *status);

/* Makes the window the whole image. The files stay where they are on the map, so their boxes may
 * then reach beyond it on any side. */
void window_cut(Image *image, Box window);

#endif
