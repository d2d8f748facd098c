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

bool transform_from_tags(const TransformTags *tags, double transform[6]);
bool transform_from_world_file(const char *text, double transform[6]);
bool transform_from_aux_xml(const char *text, double transform[6]);

/* Appends the coordinate system that an .aux.xml names, with a terminator, if it names one. */
bool definition_from_aux_xml(const char *text, Buffer *definition, Status *status);

static inline Spot transform_apply(const double t[6], Spot pixel)
{
    return (Spot){t[0] + pixel.x * t[1] + pixel.y * t[2], t[3] + pixel.x * t[4] + pixel.y * t[5]};
}

static inline double transform_determinant(const double t[6])
{
    return t[1] * t[5] - t[2] * t[4];
}

#endif
