/* Miller and Stout, Lemma 7: a hull's corners get their numbers where they lie. */
#ifndef HULL_ENUMERATION_H
#define HULL_ENUMERATION_H

#include "hull/point_set.h"
#include "hull/quarters.h"

/* Numbers start at 0 on the rightmost corner, the lower of two, and rise counter-clockwise. */
typedef struct {
    int64_t number;
    Point at, next;
} NumberedCorner;

/* One rank's, by rising number. */
typedef ARRAY(NumberedCorner) NumberedCorners;

/* Collective. Moves every mark to the block in which it lies. */
void marks_send_home(const PointSet *set, Marks *marks);

/* Collective. Numbers marks that lie in their own blocks, in one trip up and down the tree. */
void marks_enumerate(Topology *topo, const Marks *marks, NumberedCorners *corners);

/* Not collective. For a hull that one rank holds in the order of its numbers. */
void corners_of_hull(Hull hull, NumberedCorners *corners, Status *status);

/* Collective. Gives the root the points of all ranks' corners, in order. */
void corners_gather(Topology *topo, const NumberedCorners *corners, PointArray *points);

#endif
