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

static inline bool shape_is_empty(const Shape *shape)
{
    return !shape || !shape->ring_count;
}

static inline bool shape_has_area(const Shape *shape)
{
    return shape->kind >= SHAPE_POLYGON;
}

/* How many rings a polygon has, from the index of its outer one. */
static inline size_t shape_family(const Shape *shape, size_t outer)
{
    size_t end = outer + 1;
    while (end < shape->ring_count && shape->rings[end].is_hole)
        end++;
    return end - outer;
}

/* Gets a shape of one ring, which lasts until it returns, and that ring's family: 0 for a hole. */
typedef void VisitRing(const Shape *ring, size_t family, void *user);

/* An outline that is too long to hold. Its shape has a kind and a ring count, but no rings and no
 * vertices. */
typedef struct {
    Shape shape;
    size_t polygon_count, corner_count;
    void *store;
    void (*visit_rings)(void *store, VisitRing *visit, void *user);
    const Shape *(*load)(void *store); /* empty if there is no room */
} LongOutline;

/* NULL unless it is the shape of one. */
static inline const LongOutline *shape_as_long(const Shape *shape)
{
    return !shape_is_empty(shape) && !shape->rings ? (const LongOutline *)shape : NULL;
}

/* For code that needs all vertices at once. Accepts NULL. */
static inline const Shape *shape_in_memory(const Shape *shape)
{
    const LongOutline *outline = shape_as_long(shape);
    return outline ? outline->load(outline->store) : shape;
}

/* Of any shape that has an area. */
static inline void shape_visit_rings(const Shape *shape, VisitRing *visit, void *user)
{
    const LongOutline *outline = shape_as_long(shape);
    if (outline) {
        outline->visit_rings(outline->store, visit, user);
        return;
    }
    for (size_t i = 0, first = 0; i < shape->ring_count; first += shape->rings[i++].count) {
        Shape ring = {SHAPE_POLYGON, 1, &shape->rings[i],
                      shape->corners ? shape->corners + first : NULL,
                      shape->corners ? NULL : shape->spots + first};
        visit(&ring, shape->rings[i].is_hole ? 0 : shape_family(shape, i), user);
    }
}

#endif
