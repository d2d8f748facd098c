/* What a user should know about an image that can be read all the same. None of it is collective.
 */
#ifndef IMAGE_REMARKS_H
#define IMAGE_REMARKS_H

#include "image/image.h"

/* These append lines of the form "file: remark", one for each kind however many files have it.
 * The selections are of one band, and image_select has accepted them. */
void remarks_on_files(Buffer *lines, const Image *image, Status *status);
void remarks_on_selections(Buffer *lines, const Image *image,
                           const mathull_selection *const *requests, size_t count, Status *status);

/* Whether there is a remark on taking every value but zero of this image. */
bool remarks_doubt_default(const Image *image, bool names_band);

/* For an image whose pixels turn out to have a great many values. */
#define REMARK_ON_CONTINUOUS                                                                      \
    "without --select, each patch of exactly one value is a figure; if the image is continuous, " \
    "choose a range, as in --select 100.."

/* The same as notices. */
void remarks_tell_of_files(Job *job, const Image *image);
void remarks_tell_of_selections(Job *job, const Image *image,
                                const mathull_selection *const *requests, size_t count);

#endif
