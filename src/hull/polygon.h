/* Hulls in growable arrays: making, joining and ordering them. */
#ifndef HULL_POLYGON_H
#define HULL_POLYGON_H

#include "geometry/hull.h"
#include "topo/topology.h"

/* In order of y, then x. */
static inline bool point_precedes(Point a, Point b)
{
    return a.y != b.y ? a.y < b.y : a.x < b.x;
}

/* Sorts them so, and drops repeats. */
bool points_sort(PointArray *points, Status *status);
void points_reverse(Point *points, size_t count);

/* These two replace `hull`, and leave it empty after a failure. */
void polygon_of_sorted(const PointArray *sorted, PointArray *hull, Status *status);
/* The hull around two, in linear time. Either may be a view of `hull`, and start at any corner. */
void polygon_join(Hull a, Hull b, PointArray *hull, PointArray *scratch, Status *status);

/* Collective. Joins every rank's hull up the merge tree, and leaves the result on the root. */
void polygon_reduce(Topology *topo, PointArray *hull);
/* Collective. Replaces every rank's corners by the root's. */
void polygon_broadcast(Topology *topo, PointArray *hull);

/* Makes the rightmost corner the first, the lower of two. */
void polygon_start_rightmost(PointArray *hull);

/* In or on the hull, in logarithmic time. */
bool polygon_contains(Hull hull, Point point);

#endif
