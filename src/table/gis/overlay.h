/* The union or the intersection of polygons, which may cross themselves and each other. */
#ifndef TABLE_GIS_OVERLAY_H
#define TABLE_GIS_OVERLAY_H

#include "table/gis/paths.h"

/* The edges form closed rings, in any order. Replaces them by the boundary of what they wind round
 * at least `depth` times, fit for paths_trace. Crossings are rounded to integers. Returns whether
 * anything but the order has changed. */
bool overlay_edges(PathEdges *edges, int depth, Status *status);

#endif
