/* A second image that is read beside the first, pixel for pixel. Nothing here is collective. */
#ifndef IMAGE_BESIDE_H
#define IMAGE_BESIDE_H

#include "image/image.h"

/* Sets `place` to the extent of `other` in the pixels of `image`, beyond which it may reach. An
 * image on another grid is refused with the command that fits it, by this resampling method.
 * Without georeferencing, the top-left corners of the uncut images coincide. Declares its files as
 * inputs. */
bool image_place_beside(const Image *other, const Image *image, Job *job, const char *resampling,
                        Box *place);

/* Refuses a window, in its own pixels, of an image in memory that this rank does not hold. */
bool image_holds(const Image *image, Box window, Status *status);

#endif
