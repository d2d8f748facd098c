/* The rings of a shape as every GIS format wants them: on the map, closed, and with the inside on
 * their left. */
#ifndef TABLE_GIS_MAP_RING_H
#define TABLE_GIS_MAP_RING_H

#include "geo/georef.h"
#include "geo/transform.h"
#include "geometry/shape.h"

typedef struct {
    const Shape *shape;
    const double *transform; /* NULL leaves the vertices as they are */
    bool is_reversed;
    size_t index, first; /* of the ring among the shape's, and of its first vertex */
} MapRing;

/* `georef` may be NULL. */
static inline MapRing map_ring_first(const Shape *shape, const Georef *georef)
{
    const double *transform = georef ? georef_transform(georef) : NULL;
    bool mirrors = transform && transform_determinant(transform) < 0;
    return (MapRing){shape, transform, mirrors && shape_has_area(shape), 0, 0};
}

static inline bool map_ring_exists(const MapRing *ring)
{
    return ring->index < ring->shape->ring_count;
}

static inline void map_ring_next(MapRing *ring)
{
    ring->first += ring->shape->rings[ring->index++].count;
}

static inline size_t map_ring_length(const MapRing *ring)
{
    return ring->shape->rings[ring->index].count + shape_has_area(ring->shape);
}

/* Before the transform. */
static inline Spot map_ring_source(const MapRing *ring, size_t i)
{
    size_t count = ring->shape->rings[ring->index].count;
    size_t at = ring->is_reversed ? count - i : i;
    return shape_vertex(ring->shape, ring->first + (at == count ? 0 : at));
}

static inline Spot map_ring_vertex(const MapRing *ring, size_t i)
{
    Spot source = map_ring_source(ring, i);
    return ring->transform ? transform_apply(ring->transform, source) : source;
}

#endif
