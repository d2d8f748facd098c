/* The polygons of a region that is known by its vertical edges, which any rank may hold. */
#ifndef OUTLINE_CONTOUR_H
#define OUTLINE_CONTOUR_H

#include "geometry/shape.h"
#include "job/job.h"

/* From y = low to y = high, which is greater. `sign` is 1 if the region lies on the side of greater
 * x, and -1 if on the other. Edges add up: one may come in pieces, and opposite ones cancel, so the
 * parts of a region that do not overlap may be given one by one. */
typedef struct {
    int32_t x, low, high, sign;
} VerticalEdge;

typedef ARRAY(VerticalEdge) VerticalEdgeArray;

/* Gets one valid SHAPE_POLYGON in corners, which last until it returns. Every ring starts at its
 * corner of least y, then least x, and holes are in that order too. So are the polygons: `key`
 * rises on each rank and from block to block, and serves as the key of a streamed table. */
typedef void VisitPolygon(uint64_t key, const Shape *polygon, void *user);

/* Collective, on any grid. Coordinates are not negative. Each block takes an equal band of y, so
 * ranks of coordinates share the work best. Parts that touch only at corners are separate polygons.
 * Frees the edges. `visit` is not called after a failure. */
void contour_polygons(Job *job, VerticalEdgeArray *edges, VisitPolygon *visit, void *user);

#endif
