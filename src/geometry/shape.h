/* The geometry that goes with a row: a view, in pixel coordinates or a table's own. */
#ifndef GEOMETRY_SHAPE_H
#define GEOMETRY_SHAPE_H

#include "geometry/point.h"

typedef enum {
    SHAPE_NONE,
    SHAPE_POINT,
    SHAPE_LINE,
    SHAPE_POLYGON,
    SHAPE_MULTIPOLYGON,
    SHAPE_ANY /* of a table whose rows differ in kind */
} ShapeKind;

typedef struct {
    int32_t x, y;
} Corner;

/* Its first vertex is not repeated. An outer ring has positive area by point_turn and a hole
 * negative. Holes follow their outer ring. A point or a line is one outer ring. */
typedef struct {
    size_t count;
    bool is_hole;
} Ring;

typedef struct {
    ShapeKind kind;
    size_t ring_count;
    const Ring *rings;
    const Corner *corners; /* the vertices of all rings, in half the memory; or NULL and: */
    const Spot *spots;
} Shape;

static inline Spot shape_vertex(const Shape *shape, size_t i)
{
    return shape->corners ? (Spot){shape->corners[i].x, shape->corners[i].y} : shape->spots[i];
}

#endif
