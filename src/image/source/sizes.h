/* How large an image and its tiles may be. */
#ifndef IMAGE_SOURCE_SIZES_H
#define IMAGE_SOURCE_SIZES_H

#include "base/status.h"

enum {
    IMAGE_MOST_SIDE = 1 << 27, /* pixels */
    IMAGE_MOST_PIXELS_LOG2 = 48,
    TILE_MOST_BYTES = 1 << 30 /* decoded; also of one row of a strip */
};

/* Refuses an image that is not. */
bool size_is_within_limits(int64_t width, int64_t height, const char *name, Status *status);

#endif
