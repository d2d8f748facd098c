/* Clips shapes to the part of a projected map that shows the Earth. All is in pixel coordinates. A
 * result depends on its shape alone, and so not on the rank that has it. */
#ifndef TABLE_GIS_RIM_H
#define TABLE_GIS_RIM_H

#include "geo/georef.h"
#include "table/gis/paths.h"

typedef struct {
    Spot low, high;
} PixelBounds;

typedef struct {
    const Georef *georef;
    Status *status;
    double tolerance; /* within which the last shape follows the rim */

    CrsDomain domain;
    double pixel_metres;
    struct RimRegion *regions; /* answers of rim_is_near; NULL if the map has no rim */
    Shape clipped;
    Paths paths;
    ARRAY(Spot) spots;
} Rim;

Rim rim_make(const Georef *georef, Status *status);

PixelBounds rim_bounds(const Shape *shape);

/* Along the longer side. 0 on a geographic grid. */
double rim_metres_across(const Rim *rim, PixelBounds bounds);

/* False if the bounds are well inside the rim. Quick. */
bool rim_is_near(Rim *rim, PixelBounds bounds);

/* The shape itself, or what of it is on the Earth, which lasts until the next call and may have no
 * rings. */
const Shape *rim_clip(Rim *rim, const Shape *shape, PixelBounds bounds);

void rim_free(Rim *rim);

#endif
