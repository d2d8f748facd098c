/* Miller and Stout, Theorem 18: the diameter, smallest rectangle and smallest circle of a hull that
 * is not empty. Every choice is exact, and only the results are rounded. */
#ifndef GEOMETRY_ENCLOSE_H
#define GEOMETRY_ENCLOSE_H

#include "geometry/hull.h"

typedef struct {
    double area, length, width; /* length >= width */
    Spot centre;
    Spot axis;          /* unit vector along the length */
    double least_width; /* of any strip that holds the hull, which may be less than `width` */
} Rectangle;

typedef struct {
    Spot centre;
    double radius;
} Circle;

/* In the l_p norm, for p >= 1 or INFINITY. */
double hull_diameter(Hull hull, double p);

/* Of least area. Among those, the one with the shortest long side, then the earliest edge. */
Rectangle hull_rectangle(Hull hull);

Circle hull_circle(Hull hull);

#endif
