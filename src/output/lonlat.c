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
    const double *t = ground_transform(ground);
    if (ground_kind(ground) == GROUND_GEOGRAPHIC && t[2] == 0)
        lonlat.turns_per_col = t[1] * ground_crs(ground)->unit / 360;
    return lonlat;
}

/* The two sides of a grid from 0 to 360 degrees would meet, which the parts of a valid shape may
 * not. So the far side falls short by one in the last decimal. */
static int shortfall(const LonLat *lonlat, double col, int64_t longitude)
{
    double step = fabs(lonlat->turns_per_col);
    bool meets = fabs(col * step - 1) < step / 1000 && llabs(longitude) != 180 * lonlat->degree;
    return meets ? COMPARE(lonlat->turns_per_col, 0) : 0;
}

static Vertex locate(LonLat *lonlat, Spot pixel)
{
    Spot at = ground_to_lonlat(lonlat->ground, pixel);
    lonlat->is_lost |= isnan(at.x);
    if (lonlat->is_lost)
        return (Vertex){.pixel = pixel};
    Point place = {llrint(at.x * (double)lonlat->degree), llrint(at.y * (double)lonlat->degree)};
    place.x -= shortfall(lonlat, pixel.x, place.x);
    return (Vertex){pixel, place};
}

static Vertex locate_between(LonLat *lonlat, Spot from, Spot to, double share)
{
    return locate(lonlat,
                  (Spot){from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share});
}

/* In a projection a pole may be one point, which has no longitude. Paths pass it closely. */
static bool is_pole(const LonLat *lonlat, Vertex vertex)
{
    return llabs(vertex.place.y) == 90 * lonlat->degree &&
           ground_kind(lonlat->ground) == GROUND_PROJECTED;
}

static Vertex beside_pole(LonLat *lonlat, Spot pole, Spot towards)
{
    double length = fabs(towards.x - pole.x) + fabs(towards.y - pole.y);
    return locate_between(lonlat, pole, towards, 1 / (128 * MAX(length, 1)));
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
        Vertex middle = locate_between(lonlat, from.pixel, to.pixel, 0.5);
        if (is_pole(lonlat, middle))
            middle = locate_between(lonlat, from.pixel, to.pixel, 0.4);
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
    size_t length = map_ring_length(ring);
    Vertex from = locate(lonlat, map_ring_source(ring, 0));
    if (length > 1 && is_pole(lonlat, from))
        from = beside_pole(lonlat, from.pixel, map_ring_source(ring, 1));
    array_push(&whole->points, from.place, lonlat->status);
    for (size_t i = 1; i < length && !lonlat->is_lost; i++) {
        Vertex to = locate(lonlat, map_ring_source(ring, i));
        if (is_pole(lonlat, to)) {
            Vertex near = beside_pole(lonlat, to.pixel, from.pixel);
            follow_edge(lonlat, from, near, 0);
            if (i + 1 == length && !shape_has_area(ring->shape))
                break;
            from = near;
            to = beside_pole(lonlat, to.pixel, map_ring_source(ring, i + 1 < length ? i + 1 : 1));
        }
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
