/* Shapes as text. */
#ifndef TABLE_GIS_WKT_H
#define TABLE_GIS_WKT_H

#include "geo/georef.h"
#include "geometry/shape.h"

/* Appends well-known text in the coordinates of the map, or in the shape's own if `ground` is NULL.
 * A terminator follows, which `count` leaves out. An empty shape adds nothing else. */
bool wkt_append(Buffer *text, const Shape *shape, const Georef *georef, Status *status);

/* Those that wkt_append writes. */
int wkt_decimals(const Shape *shape, const Georef *georef);

#endif
