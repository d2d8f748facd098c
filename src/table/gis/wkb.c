#include "table/gis/wkb.h"

#include "table/gis/map_ring.h"

enum { WKB_POINT = 1, WKB_LINE = 2, WKB_POLYGON = 3, WKB_MULTIPOLYGON = 6 };
enum { COUNT_BYTES = sizeof(uint32_t), KIND_BYTES = 1 + sizeof(uint32_t) };

size_t wkb_size(const TableSpec *spec, const Shape *shape)
{
    if (!shape_has_area(shape))
        return KIND_BYTES + (shape->kind == SHAPE_LINE ? COUNT_BYTES : 0) +
               shape->rings[0].count * sizeof(Spot);
    size_t size = wkb_kind(spec, shape) == SHAPE_MULTIPOLYGON ? KIND_BYTES + COUNT_BYTES : 0;
    for (const Ring *ring = shape->rings; ring < shape->rings + shape->ring_count; ring++)
        size += (ring->is_hole ? 0 : KIND_BYTES + COUNT_BYTES) + COUNT_BYTES +
                (ring->count + 1) * sizeof(Spot);
    return size;
}

static uint8_t *put_count(uint8_t *at, size_t count)
{
    return mempcpy(at, &(uint32_t){(uint32_t)count}, sizeof(uint32_t));
}

static uint8_t *put_kind(uint8_t *at, int kind)
{
    *at = WKB_IS_LITTLE_ENDIAN;
    return put_count(at + 1, (size_t)kind);
}

static uint8_t *put_vertices(uint8_t *at, const MapRing *ring, Extent *extent)
{
    MapRing own = *ring; /* these copies cannot alias the bytes, and so stay in registers */
    Extent box = *extent;
    for (size_t i = 0, length = map_ring_length(&own); i < length; i++) {
        Spot vertex = map_ring_vertex(&own, i);
        box = extent_around(box, (Extent){vertex.x, vertex.x, vertex.y, vertex.y});
        at = mempcpy(at, &vertex, sizeof vertex);
    }
    *extent = box;
    return at;
}

uint8_t *wkb_put(uint8_t *at, const TableSpec *spec, const Shape *shape, Extent *extent)
{
    MapRing ring = map_ring_first(shape, spec->georef);
    if (shape->kind == SHAPE_POINT)
        return put_vertices(put_kind(at, WKB_POINT), &ring, extent);
    if (shape->kind == SHAPE_LINE)
        return put_vertices(put_count(put_kind(at, WKB_LINE), map_ring_length(&ring)), &ring,
                            extent);
    if (wkb_kind(spec, shape) == SHAPE_MULTIPOLYGON) {
        size_t polygons = 0;
        for (size_t i = 0; i < shape->ring_count; i++)
            polygons += !shape->rings[i].is_hole;
        at = put_count(put_kind(at, WKB_MULTIPOLYGON), polygons);
    }
    for (; map_ring_exists(&ring); map_ring_next(&ring)) {
        if (!shape->rings[ring.index].is_hole)
            at = put_count(put_kind(at, WKB_POLYGON), map_ring_family(&ring));
        at = put_vertices(put_count(at, map_ring_length(&ring)), &ring, extent);
    }
    return at;
}
