/* Upright rectangles on the lattice, and what is found out about their union. */
#ifndef UNION_RECT_H
#define UNION_RECT_H

#include "geometry/point.h"

typedef enum { AXIS_X, AXIS_Y } Axis;

/* Beyond every coordinate, even the sum of a corner and a size. */
#define RECT_FAR (3 * POINT_LIMIT)

/* Along each axis from `low` up to `high`, which is left out. */
typedef struct {
    int64_t low[2], high[2];
} Rect;

typedef ARRAY(Rect) RectArray;

static inline bool rect_is_empty(const Rect *rect)
{
    return rect->low[AXIS_X] >= rect->high[AXIS_X] || rect->low[AXIS_Y] >= rect->high[AXIS_Y];
}

/* A VerticalEdge in the rectangles' own coordinates. */
typedef struct {
    int64_t x, low, high, sign;
} Edge;

typedef ARRAY(Edge) EdgeArray;

/* One rank's share. The shares add up to the whole. */
typedef struct {
    Int128 area, perimeter;
    bool wants_edges;
    EdgeArray edges;
} UnionShare;

#endif
