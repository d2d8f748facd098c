#include "table/gis/wkb.h"

#include "table/gis/map_ring.h"

#include <stddef.h>

enum { WKB_POINT = 1, WKB_LINE = 2, WKB_POLYGON = 3, WKB_MULTIPOLYGON = 6 };
enum { COUNT_BYTES = sizeof(uint32_t), KIND_BYTES = 1 + sizeof(uint32_t) };

typedef struct {
    size_t polygons, vertices;
} ShapeCounts;

static ShapeCounts count_parts(const Shape *shape)
{
    const LongOutline *outline = shape_as_long(shape);
    if (outline)
        return (ShapeCounts){outline->polygon_count, outline->corner_count};
    ShapeCounts counts = {0};
    for (size_t i = 0; i < shape->ring_count; i++) {
        counts.polygons += !shape->rings[i].is_hole;
        counts.vertices += shape->rings[i].count;
    }
    return counts;
}

size_t wkb_size(const TableSpec *spec, const Shape *shape)
{
    if (!shape_has_area(shape))
        return KIND_BYTES + (shape->kind == SHAPE_LINE ? COUNT_BYTES : 0) +
               shape->rings[0].count * sizeof(Spot);
    ShapeCounts counts = count_parts(shape);
    bool is_multiple = wkb_kind(spec, shape) == SHAPE_MULTIPOLYGON;
    return (is_multiple + counts.polygons) * (KIND_BYTES + COUNT_BYTES) +
           shape->ring_count * (COUNT_BYTES + sizeof(Spot)) + counts.vertices * sizeof(Spot);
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
    return put_count(put_kind(at, WKB_MULTIPOLYGON), count_parts(shape).polygons);
}

static inline uint8_t *put_ring_head(uint8_t *at, const MapRing *ring, size_t family)
{
    if (family)
        at = put_count(put_kind(at, WKB_POLYGON), family);
    return put_count(at, map_ring_length(ring));
}

static inline uint8_t *put_ring(uint8_t *at, const MapRing *ring, Extent *extent)
{
    return ring->shape->corners && ring->transform
               ? put_corners(at, ring, extent)
               : put_vertices(at, ring, 0, map_ring_length(ring), extent);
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
        size_t family = shape->rings[ring.index].is_hole ? 0 : shape_family(shape, ring.index);
        at = put_ring(put_ring_head(at, &ring, family), &ring, extent);
    }
    return at;
}

enum { SLICE_VERTICES = 512, SLICE_BYTES = SLICE_VERTICES * sizeof(Spot) };

/* A piece is passed on once it has a slice's bytes, so it has room for one more with its heads. */
typedef struct {
    const Georef *georef;
    TakeWkb *take;
    void *user;
    Extent extent;
    uint8_t *at;
    uint8_t piece[2 * SLICE_BYTES + KIND_BYTES + 2 * COUNT_BYTES];
} WkbStream;

static void pass_on(WkbStream *stream, size_t least)
{
    size_t size = (size_t)(stream->at - stream->piece);
    if (size < least)
        return;
    if (stream->take)
        stream->take(stream->piece, size, stream->user);
    stream->at = stream->piece;
}

static void stream_ring(const Shape *shape, size_t family, void *user)
{
    WkbStream *stream = user;
    MapRing ring = map_ring_first(shape, stream->georef);
    size_t length = map_ring_length(&ring);
    stream->at = put_ring_head(stream->at, &ring, family);
    for (size_t i = 0; i < length; i += SLICE_VERTICES) {
        size_t end = MIN(i + SLICE_VERTICES, length);
        stream->at = end - i == length ? put_ring(stream->at, &ring, &stream->extent)
                                       : put_vertices(stream->at, &ring, i, end, &stream->extent);
        pass_on(stream, SLICE_BYTES);
    }
}

Extent wkb_stream(const TableSpec *spec, const Shape *shape, TakeWkb *take, void *user)
{
    WkbStream stream = {spec->georef, take, user, .extent = extent_of_nothing()};
    stream.at = put_shape_head(stream.piece, spec, shape);
    shape_visit_rings(shape, stream_ring, &stream);
    pass_on(&stream, 1);
    return stream.extent;
}
