/* Rectangles, painted on the grid of an image. */
#ifndef UNION_MASK_H
#define UNION_MASK_H

#include "image/image.h"
#include "raster_out/raster_out.h"
#include "union/rect.h"

typedef struct {
    RasterOut *raster; /* NULL if there is to be no mask */
    Partition partition;
    const Image *like;
} Mask;

/* Collective, before the heavy work. `path` may be NULL. */
void mask_open(Mask *mask, Job *job, const char *path, const Image *like);

/* Collective, also after a failure. Paints the pixels whose centres the rectangles cover, and
 * writes the file. Coordinates are in units of 10^-decimals pixels. */
void mask_close(Mask *mask, Job *job, const RectArray *rects, int decimals);

#endif
