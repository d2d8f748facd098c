/* From pixels to the map: the ways in which files state the transform, read as GDAL reads them.
 * Each returns whether it found one that can be inverted, and changes `transform` only then.
 * Nothing here touches a file. */
#ifndef GEO_TRANSFORM_H
#define GEO_TRANSFORM_H

#include "base/buffer.h"
#include "geometry/point.h"

typedef struct {
    const double *items;
    size_t count;
} Numbers;

typedef struct {
    Numbers scale, tiepoints, matrix;
    bool pixel_is_point;
} TransformTags;

bool transform_from_numbers(const double t[6], double transform[6]);
bool transform_from_tags(const TransformTags *tags, double transform[6]);
bool transform_from_world_file(const char *text, double transform[6]);
bool transform_from_list(const char *text, double transform[6]); /* as in an .aux.xml */

/* Whether the tags' transform is a scale and a tie point, which win over a matrix. */
bool transform_is_scaled(const TransformTags *tags);

/* The share of itself by which a pixel size may be off, to judge by the digits that it has. */
double transform_step_error(double step);

static inline Spot transform_apply(const double t[6], Spot pixel)
{
    return (Spot){t[0] + pixel.x * t[1] + pixel.y * t[2], t[3] + pixel.x * t[4] + pixel.y * t[5]};
}

static inline double transform_determinant(const double t[6])
{
    return t[1] * t[5] - t[2] * t[4];
}

/* A step on the map, in columns and rows. */
static inline Spot transform_in_pixels(const double t[6], double dx, double dy)
{
    double determinant = transform_determinant(t);
    return (Spot){(dx * t[5] - dy * t[2]) / determinant, (dy * t[1] - dx * t[4]) / determinant};
}

#endif
