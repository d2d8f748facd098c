/* A hull's measures and shapes, where the user sees them: an image's pixel coordinates, in which
 * the members are pixel centres, or the points' own units. */
#ifndef HULL_HULL_MEASURES_H
#define HULL_HULL_MEASURES_H

#include "geometry/enclose.h"
#include "hull/enumeration.h"

typedef ARRAY(Spot) SpotArray;

typedef struct {
    double area, diameter;
    Rectangle rectangle;
    double angle; /* of its length: degrees counter-clockwise from the right, below 180 */
    Circle circle;
} SetMeasures;

Spot place_of_point(const PointSet *set, Point point);

/* In the coordinates of hull/. The circle is given by all corners that lie on it, so that its
 * rounding does not depend on which of them a search happened to meet. */
typedef struct {
    Int128 twice_area;
    double diameter;
    Rectangle rectangle;
    Hull on_circle;
} LatticeMeasures;

SetMeasures measures_for_user(const PointSet *set, LatticeMeasures lattice);

/* Two ways to the same measures. Each returns whether this rank has them: only the root does. */

/* Not collective. The hull is empty on other ranks. */
bool measure_by_owner(const PointSet *set, Hull hull, double norm, SetMeasures *measures);
/* Collective. All ranks have `total` corners together, at least one. */
bool measure_by_reduction(const PointSet *set, const NumberedCorners *corners, int64_t total,
                          double norm, SetMeasures *measures);

/* Appends the distinct vertices of the hull, its rectangle or its circle. They turn positively. */
void trace_form(const PointSet *set, Hull hull, const SetMeasures *measures, mathull_hull_form form,
                SpotArray *vertices);

#endif
