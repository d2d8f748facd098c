/* Shapes as text. */
#ifndef OUTPUT_WKT_H
#define OUTPUT_WKT_H

#include "geo/ground.h"
#include "output/shape.h"

/* Appends well-known text in the coordinates of the map, or in the shape's own if `ground` is NULL.
 * A terminator follows, which `count` leaves out. An empty shape adds nothing else. */
bool wkt_append(Buffer *text, const Shape *shape, const Ground *ground, Status *status);

/* Those that wkt_append writes. */
int wkt_decimals(const Shape *shape, const Ground *ground);

#endif
