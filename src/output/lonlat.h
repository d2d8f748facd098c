/* Shapes in longitude and latitude on WGS 84. */
#ifndef OUTPUT_LONLAT_H
#define OUTPUT_LONLAT_H

#include "geo/ground.h"
#include "output/antimeridian.h"

typedef struct {
    const Ground *ground;
    Status *status;
    int decimals;
    int64_t degree; /* in the unit of the points: ten to the power of `decimals` */
    Paths parts;    /* of the last shape */

    Paths whole;
    double turns_per_col; /* if columns follow meridians */
    bool is_lost;         /* a vertex has no place on the Earth */
} LonLat;

/* The ground must have longitudes and latitudes. */
LonLat lonlat_make(const Ground *ground, Status *status);

/* Replaces `parts` by the shape, with the inside to the left of each ring, cut at the antimeridian,
 * and with more vertices where its edges bend. A shape that leaves the Earth gets no parts. */
void lonlat_place(LonLat *lonlat, const Shape *shape);

void lonlat_free(LonLat *lonlat);

#endif
