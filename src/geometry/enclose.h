/* Miller and Stout, Theorem 18: the diameter, smallest rectangle and smallest circle of a hull that
 * is not empty. Every choice is exact, and only the results are rounded. */
#ifndef GEOMETRY_ENCLOSE_H
#define GEOMETRY_ENCLOSE_H

#include "geometry/exact_circle.h"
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
ExactCircle hull_exact_circle(Hull hull);

/* The parts of these, for a hull that no rank holds in full. */

/* A number that rises with the step's length in the l_p norm, and that length. */
double norm_rank(Point step, double p);
double norm_of_rank(double rank, double p);

/* The rectangle that stands on one edge. Its distances are multiplied by the edge's length. */
typedef struct {
    size_t edge;
    Int128 scale; /* the square of that length */
    Int128 start, along, across;
} EdgeRectangle;

/* By area, then by the long side. */
bool edge_rectangle_is_smaller(const EdgeRectangle *a, const EdgeRectangle *b);
/* All but the least width, for the edge that leads from `origin` by `step`. */
Rectangle rectangle_on_edge(Point origin, Point step, const EdgeRectangle *frame);

#endif
