/* A hull's measures and shapes, where the user sees them: an image's pixel coordinates, in which
 * the members are pixel centres, or the points' own units. */
#ifndef HULL_HULL_MEASURES_H
#define HULL_HULL_MEASURES_H

#include "geometry/enclose.h"
#include "hull/point_set.h"

typedef ARRAY(Spot) SpotArray;

typedef struct {
    double area, diameter;
    Rectangle rectangle;
    double angle; /* of its length: degrees counter-clockwise from the right, below 180 */
    Circle circle;
} SetMeasures;

Spot place_of_point(const PointSet *set, Point point);

/* Of a hull that is not empty. */
SetMeasures hull_measures(const PointSet *set, Hull hull, double norm);

/* Appends the distinct vertices of the hull, its rectangle or its circle. They turn positively. */
void trace_form(const PointSet *set, Hull hull, const SetMeasures *measures, mathull_hull_form form,
                SpotArray *vertices);

#endif
