/* Cuts shapes at longitude 180, as RFC 7946 asks. Longitudes (x) and latitudes (y) are integers in
 * some fraction of a degree, so every decision is exact for the numbers that are written. */
#ifndef TABLE_GIS_ANTIMERIDIAN_H
#define TABLE_GIS_ANTIMERIDIAN_H

#include "table/gis/paths.h"

/* Appends to `parts` one line or polygon, in as many parts as lie between -180 and 180 degrees.
 * In `whole`, which is spoilt, longitudes run on without a jump and no step spans half a turn, so
 * a ring round a pole ends a full turn from its start. A polygon lies to the left of its rings. */
void antimeridian_cut(Paths *parts, Paths *whole, bool is_polygon, int64_t degree, Status *status);

/* Replaces `edges` by those of such a polygon, cut and closed, but not traced. It may cross or
 * overlap itself. */
void antimeridian_edges(PathEdges *edges, const Paths *whole, int64_t degree, Status *status);

/* Rings do not tell a polygon that holds both poles from the hole that it leaves. This adds or
 * takes away the world's rectangle until the edges enclose at least `least_share` of it, and less
 * than one world more. */
void antimeridian_choose_side(PathEdges *edges, double least_share, int64_t degree, Status *status);

#endif
