/* Shapes in longitude and latitude on WGS 84. */
#ifndef TABLE_GIS_LONLAT_H
#define TABLE_GIS_LONLAT_H

#include "geo/georef.h"
#include "table/gis/antimeridian.h"
#include "table/gis/rim.h"

typedef struct {
    const Georef *georef;
    Status *status;
    int decimals;
    int64_t degree; /* in the unit of the points: ten to the power of `decimals` */
    Paths parts;    /* of the last shape */
    int64_t shapes_without_parts;

    Paths whole;
    double turns_per_col; /* if columns follow meridians */
    Rim rim;
    bool is_near_rim, is_clipped; /* the last shape */
    bool is_lost;                 /* one of its vertices has no longitude and latitude */
} LonLat;

/* The ground must have longitudes and latitudes. */
LonLat lonlat_make(const Georef *georef, Status *status);

/* Replaces `parts` by the shape, with the inside to the left of each ring, cut at the antimeridian,
 * clipped to the Earth, and with more vertices where its edges bend. A shape that is all off the
 * Earth gets no parts. */
void lonlat_place(LonLat *lonlat, const Shape *shape);

void lonlat_free(LonLat *lonlat);

#endif
