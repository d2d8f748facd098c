/* The union's polygons, from its edges. */
#ifndef UNION_POLYGONS_H
#define UNION_POLYGONS_H

#include "geometry/shape.h"
#include "union/rect.h"
#include "union/splitters.h"

/* One block's, in the order of contour_polygons. A ring that is no hole starts the next polygon. */
typedef struct {
    int64_t count;
    ARRAY(Ring) rings;
    Coordinates x, y; /* of all corners */
} Polygons;

/* Collective. Coordinates may be any int64_t, and edges may have no length. Frees the edges. */
Polygons polygons_trace(Job *job, EdgeArray *edges);

void polygons_free(Polygons *polygons);

#endif
