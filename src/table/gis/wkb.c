#include "table/gis/wkb.h"

#include "table/gis/map_ring.h"

#include <stddef.h>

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

static Extent extent_with(Extent extent, Spot vertex)
{
    return extent_around(extent, (Extent){vertex.x, vertex.x, vertex.y, vertex.y});
}

/* Of the ring's vertices, those from `first` to `end` - 1. */
static uint8_t *put_vertices(uint8_t *at, const MapRing *ring, size_t first, size_t end,
                             Extent *extent)
{
    MapRing own = *ring; /* these copies cannot alias the bytes, and so stay in registers */
    Extent box = *extent;
    for (size_t i = first; i < end; i++) {
        Spot vertex = map_ring_vertex(&own, i);
        box = extent_with(box, vertex);
        at = mempcpy(at, &vertex, sizeof vertex);
    }
    *extent = box;
    return at;
}

typedef double __attribute__((vector_size(sizeof(Spot)))) SpotLanes;
typedef int32_t __attribute__((vector_size(sizeof(Corner)))) CornerLanes;

/* The same for a whole ring of corners on a map, which is the bulk of any large file. It does what
 * transform_apply does, to x and y at once. */
static uint8_t *put_corners(uint8_t *start, const MapRing *ring, Extent *extent)
{
    const double *t = ring->transform;
    const SpotLanes origin = {t[0], t[3]};
    const SpotLanes by_x = {t[1], t[4]};
    const SpotLanes by_y = {t[2], t[5]};
    const Corner *corners = ring->shape->corners + ring->first;
    size_t count = ring->shape->rings[ring->index].count;
    uint8_t *last = start + count * sizeof(Spot);
    uint8_t *at = ring->is_reversed ? last : start;
    ptrdiff_t stride = ring->is_reversed ? -(ptrdiff_t)sizeof(Spot) : (ptrdiff_t)sizeof(Spot);
    Extent box = *extent;
    for (size_t i = 0; i < count; i++, at += stride) {
        CornerLanes corner = {corners[i].x, corners[i].y};
        SpotLanes pixel = __builtin_convertvector(corner, SpotLanes);
        SpotLanes vertex = origin + pixel[0] * by_x + pixel[1] * by_y;
        box = extent_with(box, (Spot){vertex[0], vertex[1]});
        memcpy(at, &vertex, sizeof vertex);
    }
    memcpy(at, ring->is_reversed ? last : start, sizeof(Spot));
    *extent = box;
    return last + sizeof(Spot);
}

static uint8_t *put_shape_head(uint8_t *at, const TableSpec *spec, const Shape *shape)
{
    if (wkb_kind(spec, shape) != SHAPE_MULTIPOLYGON)
        return at;
    size_t polygons = 0;
    for (size_t i = 0; i < shape->ring_count; i++)
        polygons += !shape->rings[i].is_hole;
    return put_count(put_kind(at, WKB_MULTIPOLYGON), polygons);
}

static uint8_t *put_ring_head(uint8_t *at, const MapRing *ring)
{
    if (!ring->shape->rings[ring->index].is_hole)
        at = put_count(put_kind(at, WKB_POLYGON), map_ring_family(ring));
    return put_count(at, map_ring_length(ring));
}

uint8_t *wkb_put(uint8_t *at, const TableSpec *spec, const Shape *shape, Extent *extent)
{
    MapRing ring = map_ring_first(shape, spec->georef);
    if (!shape_has_area(shape)) {
        at = shape->kind == SHAPE_POINT ? put_kind(at, WKB_POINT)
                                        : put_count(put_kind(at, WKB_LINE), map_ring_length(&ring));
        return put_vertices(at, &ring, 0, map_ring_length(&ring), extent);
    }
    for (at = put_shape_head(at, spec, shape); map_ring_exists(&ring); map_ring_next(&ring)) {
        at = put_ring_head(at, &ring);
        at = shape->corners && ring.transform
                 ? put_corners(at, &ring, extent)
                 : put_vertices(at, &ring, 0, map_ring_length(&ring), extent);
    }
    return at;
}

void wkb_stream(const TableSpec *spec, const Shape *shape, TakeWkb *take, void *user)
{
    enum { PIECE = 512, HEADS = 2 * KIND_BYTES + 3 * COUNT_BYTES };
    uint8_t piece[HEADS + PIECE * sizeof(Spot)];
    uint8_t *at = put_shape_head(piece, spec, shape);
    Extent unused = {0};
    for (MapRing ring = map_ring_first(shape, spec->georef); map_ring_exists(&ring);
         map_ring_next(&ring)) {
        at = put_ring_head(at, &ring);
        for (size_t i = 0, length = map_ring_length(&ring); i < length; i += PIECE, at = piece) {
            at = put_vertices(at, &ring, i, MIN(i + PIECE, length), &unused);
            take(piece, (size_t)(at - piece), user);
        }
    }
}

Extent wkb_extent(const TableSpec *spec, const Shape *shape)
{
    Extent extent = extent_of_nothing();
    for (MapRing ring = map_ring_first(shape, spec->georef); map_ring_exists(&ring);
         map_ring_next(&ring))
        for (size_t i = 0; i < map_ring_length(&ring); i++)
            extent = extent_with(extent, map_ring_vertex(&ring, i));
    return extent;
}
