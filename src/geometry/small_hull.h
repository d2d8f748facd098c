/* Most hulls have few corners. Trying all of them against several edges at once is then faster than
 * calipers, whose every step is a branch that cannot be predicted. The numbers are so small that
 * floats hold them exactly. */
#ifndef GEOMETRY_SMALL_HULL_H
#define GEOMETRY_SMALL_HULL_H

#include "geometry/hull.h"

enum { SMALL_HULL_CORNERS = 32, SMALL_HULL_GROUP = 4 };

/* Offsets from the first corner, which follows the last to fill up a group. */
typedef struct {
    size_t count;
    float x[SMALL_HULL_CORNERS + SMALL_HULL_GROUP], y[SMALL_HULL_CORNERS + SMALL_HULL_GROUP];
} SmallHull;

/* For each edge, the rectangle that stands on it, as a Frame in enclose.c. */
typedef struct {
    float scale[SMALL_HULL_CORNERS], start[SMALL_HULL_CORNERS];
    float along[SMALL_HULL_CORNERS], across[SMALL_HULL_CORNERS];
} SmallFrames;

/* False if the hull is not small. */
bool small_hull_make(SmallHull *small, Hull hull);

double small_hull_squared_diameter(const SmallHull *small);
void small_hull_frames(const SmallHull *small, SmallFrames *frames);

#endif
