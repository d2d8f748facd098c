/* Cuts shapes at longitude 180, as RFC 7946 asks. Longitudes (x) and latitudes (y) are integers in
 * some fraction of a degree, so every decision is exact for the numbers that are written. */
#ifndef OUTPUT_ANTIMERIDIAN_H
#define OUTPUT_ANTIMERIDIAN_H

#include "output/shape.h"

/* Unlike those of a Shape, these rings repeat their first point. */
typedef struct {
    PointArray points;
    ARRAY(Ring) rings;
} Paths;

/* Appends to `parts` one line or polygon, in as many parts as lie between -180 and 180 degrees.
 * In `whole`, which is spoilt, longitudes run on without a jump and no step spans half a turn, so
 * a ring round a pole ends a full turn from its start. A polygon lies to the left of its rings. */
void antimeridian_cut(Paths *parts, Paths *whole, bool is_polygon, int64_t degree, Status *status);

void paths_free(Paths *paths);

#endif
