/* Rings and loose edges with integer coordinates, and the way from the edges back to rings. */
#ifndef TABLE_GIS_PATHS_H
#define TABLE_GIS_PATHS_H

#include "geometry/shape.h"

/* Unlike those of a Shape, these rings repeat their first point. */
typedef struct {
    PointArray points;
    ARRAY(Ring) rings;
} Paths;

/* A polygon lies to the left of its edges, if y grows upwards. */
typedef struct {
    Point from, to;
} PathEdge;

typedef ARRAY(PathEdge) PathEdges;

/* By y, and then by x. */
static inline int paths_compare_points(Point a, Point b)
{
    return a.y != b.y ? COMPARE(a.y, b.y) : COMPARE(a.x, b.x);
}

/* Leaves out an edge without length. */
static inline void paths_add_edge(PathEdges *edges, Point from, Point to, Status *status)
{
    if (!point_equal(from, to))
        array_push(edges, ((PathEdge){from, to}), status);
}

/* Appends to `parts` the valid polygons that the edges bound. They meet only at their ends, and as
 * many leave a point as reach it. */
void paths_trace(Paths *parts, const PathEdges *edges, Status *status);

void paths_free(Paths *paths);

#endif
