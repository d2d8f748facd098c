#include "output/lonlat.h"

#include "output/map_ring.h"

#include <math.h>

enum {
    MOST_DECIMALS = 12, /* a tenth of a micrometre, and all that a double holds of 180 */
    MOST_HALVINGS = 20
};

typedef struct {
    Spot pixel;
    Point place;
} Vertex;

LonLat lonlat_make(const Ground *ground, Status *status)
{
    LonLat lonlat = {.ground = ground, .status = status, .degree = 1};
    lonlat.decimals = MIN(ground_decimals(ground).degrees, MOST_DECIMALS);
    for (int i = 0; i < lonlat.decimals; i++)
        lonlat.degree *= 10;
    return lonlat;
}

static Vertex locate(LonLat *lonlat, Spot pixel)
{
    Spot at = ground_to_lonlat(lonlat->ground, pixel);
    double scale = (double)lonlat->degree;
    lonlat->is_lost |= isnan(at.x);
    return (Vertex){pixel, lonlat->is_lost ? (Point){0, 0}
                                           : (Point){llrint(at.x * scale), llrint(at.y * scale)}};
}

/* The shorter way round. */
static int64_t eastward(const LonLat *lonlat, int64_t from, int64_t to)
{
    int64_t half = 180 * lonlat->degree;
    int64_t step = to - from;
    return llabs(step) < half ? step : step - divide_down(step + half, 2 * half) * 2 * half;
}

/* In a geographic system an edge stays straight, and must only be short enough to tell east from
 * west. In a projected one it strays by about an eighth of its length times the angle that it
 * spans, which this keeps near a hundredth of a pixel. */
static bool needs_halving(const LonLat *lonlat, Vertex from, Vertex to)
{
    Spot pixels = {to.pixel.x - from.pixel.x, to.pixel.y - from.pixel.y};
    if (ground_kind(lonlat->ground) == GROUND_GEOGRAPHIC) {
        const double *t = ground_transform(lonlat->ground);
        return fabs(pixels.x * t[1] + pixels.y * t[2]) * ground_crs(lonlat->ground)->unit > 120;
    }
    int64_t span =
        llabs(eastward(lonlat, from.place.x, to.place.x)) + llabs(to.place.y - from.place.y);
    double radians = (double)span / (double)lonlat->degree * RADIANS_PER_DEGREE;
    double length = fabs(pixels.x) + fabs(pixels.y);
    /* An edge right round the Earth seems to span nothing. */
    Metric metric = ground_metric(lonlat->ground, from.pixel);
    double metres = length * (fabs(metric.col.x) + fabs(metric.col.y));
    return length * radians > 0.05 || metres > WGS84_RADIUS;
}

/* Appends what follows `from`, with longitudes that run on from the last point. */
static void follow_edge(LonLat *lonlat, Vertex from, Vertex to, int halvings)
{
    PointArray *points = &lonlat->whole.points;
    if (lonlat->is_lost || !status_ok(lonlat->status))
        return;
    if (halvings < MOST_HALVINGS && needs_halving(lonlat, from, to)) {
        Vertex middle = locate(
            lonlat, (Spot){(from.pixel.x + to.pixel.x) / 2, (from.pixel.y + to.pixel.y) / 2});
        follow_edge(lonlat, from, middle, halvings + 1);
        follow_edge(lonlat, middle, to, halvings + 1);
        return;
    }
    Point next = {points->items[points->count - 1].x + eastward(lonlat, from.place.x, to.place.x),
                  to.place.y};
    array_push(points, next, lonlat->status);
}

static void follow_ring(LonLat *lonlat, const MapRing *ring)
{
    Paths *whole = &lonlat->whole;
    size_t before = whole->points.count;
    Vertex from = locate(lonlat, map_ring_source(ring, 0));
    array_push(&whole->points, from.place, lonlat->status);
    for (size_t i = 1; i < map_ring_length(ring) && !lonlat->is_lost; i++) {
        Vertex to = locate(lonlat, map_ring_source(ring, i));
        follow_edge(lonlat, from, to, 0);
        from = to;
    }
    Ring followed = {whole->points.count - before, ring->shape->rings[ring->index].is_hole};
    array_push(&whole->rings, followed, lonlat->status);
}

void lonlat_place(LonLat *lonlat, const Shape *shape)
{
    lonlat->parts.points.count = lonlat->parts.rings.count = 0;
    lonlat->is_lost = false;
    MapRing ring = map_ring_first(shape, lonlat->ground);
    ring.is_reversed ^= shape_has_area(shape) && ground_crs(lonlat->ground)->is_left_handed;
    while (map_ring_exists(&ring)) {
        lonlat->whole.points.count = lonlat->whole.rings.count = 0;
        for (size_t left = map_ring_family(&ring); left; left--, map_ring_next(&ring))
            follow_ring(lonlat, &ring);
        if (lonlat->is_lost || !status_ok(lonlat->status)) {
            lonlat->parts.rings.count = 0;
            return;
        }
        antimeridian_cut(&lonlat->parts, &lonlat->whole, shape_has_area(shape), lonlat->degree,
                         lonlat->status);
    }
}

void lonlat_free(LonLat *lonlat)
{
    paths_free(&lonlat->parts);
    paths_free(&lonlat->whole);
}
