/* The frame of the paper's parallel methods (section 3): run lengths R, then sides M, then the
 * maximal squares. They keep planes, which hold a number for each pixel of the block. All their
 * work runs down columns, so a plane is stored column by column. */
#ifndef MEDIAL_AXIS_PLANES_H
#define MEDIAL_AXIS_PLANES_H

#include "medial_axis/transform.h"

/* Zeroed, for free(). NULL once the job has failed. */
int32_t *plane_new(const Transform *transform);

static inline size_t plane_column(const Transform *transform, int32_t x)
{
    return (size_t)x * (size_t)transform->pixels->height;
}

/* Collective. Fills `sides`, which starts as zeros. It may overwrite `runs`. */
typedef void FindSides(const Transform *transform, int32_t *runs, int32_t *sides);

/* Collective, also after a failure. */
void transform_on_planes(const Transform *transform, FindSides *find_sides);

/* Rounded down. `count` is positive. */
static inline int log2_of(int32_t count)
{
    int log = 0;
    while (count >>= 1)
        log++;
    return log;
}

#endif
