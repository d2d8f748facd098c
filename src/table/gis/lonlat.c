#include "table/gis/lonlat.h"

#include "table/gis/map_ring.h"
#include "table/gis/overlay.h"

#include <math.h>

enum {
    MOST_DECIMALS = 12, /* a tenth of a micrometre, and all that a double holds of 180 */
    MOST_HALVINGS = 20
};

typedef struct {
    Spot pixel;
    Point place;
} Vertex;

LonLat lonlat_make(const Georef *georef, Status *status)
{
    LonLat lonlat = {.georef = georef, .status = status, .degree = 1};
    lonlat.rim = rim_make(georef, status);
    lonlat.decimals = MIN(georef_decimals(georef).degrees, MOST_DECIMALS);
    for (int i = 0; i < lonlat.decimals; i++)
        lonlat.degree *= 10;
    const double *t = georef_transform(georef);
    if (georef_kind(georef) == GEOREF_GEOGRAPHIC && t[2] == 0)
        lonlat.turns_per_col = t[1] * georef_crs(georef)->unit / 360;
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

/* A clipped shape's vertex may be just off the Earth, or in a gap of the map that was too narrow
 * to be found. */
static Spot lonlat_nearby(const LonLat *lonlat, Spot pixel)
{
    static const Spot ways[] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    Spot at = {NAN, NAN};
    for (int doublings = 0; doublings < 32 && isnan(at.x); doublings++) {
        double reach = ldexp(lonlat->rim.tolerance, doublings - 4);
        for (size_t i = 0; i < COUNT_OF(ways) && isnan(at.x); i++)
            at = georef_to_lonlat(lonlat->georef,
                                  (Spot){pixel.x + ways[i].x * reach, pixel.y + ways[i].y * reach});
    }
    return at;
}

static Vertex locate(LonLat *lonlat, Spot pixel)
{
    Spot at = georef_to_lonlat(lonlat->georef, pixel);
    if (isnan(at.x) && lonlat->is_near_rim && !lonlat->is_lost)
        at = lonlat_nearby(lonlat, pixel);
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
           georef_kind(lonlat->georef) == GEOREF_PROJECTED;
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

/* At the rim a map is too distorted for an estimate, so this looks at the middle of the edge. One
 * from rim to rim goes the long way round between ends that are close to each other. */
static bool strays(LonLat *lonlat, Vertex from, Vertex to, double pixels)
{
    Point middle = locate_between(lonlat, from.pixel, to.pixel, 0.5).place;
    Point first = {eastward(lonlat, from.place.x, middle.x), middle.y - from.place.y};
    Point second = {eastward(lonlat, middle.x, to.place.x), to.place.y - middle.y};
    Point chord = {first.x + second.x, first.y + second.y};
    double length = sqrt(int128_to_double(point_dot(chord, chord)));
    double rounding = 2 * length;
    double bulge = fabs(int128_to_double(point_cross(first, second))) - rounding;
    return llabs(first.x) + llabs(second.x) > 180 * lonlat->degree ||
           (lonlat->is_clipped && bulge * pixels > 0.005 * length * length);
}

/* In a geographic system an edge stays straight, and must only be short enough to tell east from
 * west. In a projected one it strays by about an eighth of its length times the angle that it
 * spans, which this keeps near a hundredth of a pixel. */
static bool needs_halving(LonLat *lonlat, Vertex from, Vertex to)
{
    Spot pixels = {to.pixel.x - from.pixel.x, to.pixel.y - from.pixel.y};
    if (georef_kind(lonlat->georef) == GEOREF_GEOGRAPHIC) {
        const double *t = georef_transform(lonlat->georef);
        return fabs(pixels.x * t[1] + pixels.y * t[2]) * georef_crs(lonlat->georef)->unit > 120;
    }
    int64_t span =
        llabs(eastward(lonlat, from.place.x, to.place.x)) + llabs(to.place.y - from.place.y);
    double radians = (double)span / (double)lonlat->degree * RADIANS_PER_DEGREE;
    double length = fabs(pixels.x) + fabs(pixels.y);
    /* An edge right round the Earth seems to span nothing. */
    Metric metric = georef_metric(lonlat->georef, from.pixel);
    double metres = length * (fabs(metric.col.x) + fabs(metric.col.y));
    return length * radians > 0.05 || metres > WGS84_RADIUS ||
           (lonlat->is_near_rim && length > 0.01 && strays(lonlat, from, to, length));
}

static double grid_latitude(const LonLat *lonlat, Spot pixel)
{
    return georef_to_map(lonlat->georef, pixel).y * georef_crs(lonlat->georef)->unit;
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

/* What a geographic grid has beyond a pole is flattened onto it, so a slanting edge bends there. */
static Vertex follow_to_poles(LonLat *lonlat, Vertex from, Vertex to)
{
    if (georef_kind(lonlat->georef) != GEOREF_GEOGRAPHIC || from.place.y == to.place.y ||
        (from.pixel.x == to.pixel.x && lonlat->turns_per_col != 0))
        return from;
    Spot start = from.pixel;
    double first = grid_latitude(lonlat, start);
    double rise = grid_latitude(lonlat, to.pixel) - first;
    for (int pole = -90; pole <= 90; pole += 180) {
        double share = ((rise > 0 ? pole : -pole) - first) / rise;
        if (share > 1e-9 && share < 1 - 1e-9) {
            Vertex bend = locate_between(lonlat, start, to.pixel, share);
            follow_edge(lonlat, from, bend, 0);
            from = bend;
        }
    }
    return from;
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
        follow_edge(lonlat, follow_to_poles(lonlat, from, to), to, 0);
        from = to;
    }
    Ring followed = {whole->points.count - before, ring->shape->rings[ring->index].is_hole};
    array_push(&whole->rings, followed, lonlat->status);
}

/* Whether the shape may overlap itself on the Earth, or collapse at a pole. */
static bool may_fold(const LonLat *lonlat, PixelBounds bounds)
{
    const Georef *georef = lonlat->georef;
    if (georef_kind(georef) == GEOREF_PROJECTED)
        return lonlat->is_near_rim || rim_metres_across(&lonlat->rim, bounds) > 3 * WGS84_RADIUS;
    const double *t = georef_transform(georef);
    double unit = georef_crs(georef)->unit;
    Spot size = {bounds.high.x - bounds.low.x, bounds.high.y - bounds.low.y};
    Spot middle = {bounds.low.x + size.x / 2, bounds.low.y + size.y / 2};
    double width = (fabs(size.x * t[1]) + fabs(size.y * t[2])) * unit;
    double height = (fabs(size.x * t[4]) + fabs(size.y * t[5])) * unit;
    double last_decimal = 1 / (double)lonlat->degree;
    bool falls_short =
        fabs(width - 360) < last_decimal / 4 && lonlat->turns_per_col != 0 && bounds.low.x == 0;
    return (width > 360 - last_decimal && !falls_short) ||
           fabs(grid_latitude(lonlat, middle)) + height / 2 > 90 + last_decimal / 4;
}

/* A safe guess at the share of the world's rectangle that a ring and its holes cover. Rounding can
 * turn a sliver inside out, so the guess for a small polygon is below nothing. */
static double least_share(const LonLat *lonlat, MapRing ring)
{
    const double earth = 5.1e14; /* square metres */
    double twice = 0;
    for (size_t left = shape_family(ring.shape, ring.index); left; left--, map_ring_next(&ring))
        for (size_t i = 1; i < map_ring_length(&ring); i++) {
            Spot from = map_ring_source(&ring, i - 1);
            Spot to = map_ring_source(&ring, i);
            twice += (from.x - to.x) * (from.y + to.y);
        }
    double share = MIN(fabs(twice) / 2 * georef_row(lonlat->georef, 0).area / earth, 1);
    return share > 0.1 && lonlat->is_near_rim ? share * share / 20 : -0.25;
}

/* Appends to `edges`, or to `parts` if that is NULL. */
static void follow_shape(LonLat *lonlat, const Shape *shape, PathEdges *edges)
{
    Status *status = lonlat->status;
    bool repeats = georef_kind(lonlat->georef) == GEOREF_GEOGRAPHIC || lonlat->rim.domain.repeats;
    PathEdges own = {0};
    MapRing ring = map_ring_first(shape, lonlat->georef);
    ring.is_reversed ^= shape_has_area(shape) && georef_crs(lonlat->georef)->is_left_handed;
    while (map_ring_exists(&ring)) {
        MapRing outer = ring;
        lonlat->whole.points.count = lonlat->whole.rings.count = 0;
        for (size_t left = shape_family(ring.shape, ring.index); left; left--, map_ring_next(&ring))
            follow_ring(lonlat, &ring);
        if (lonlat->is_lost || !status_ok(status))
            break;
        if (!edges) {
            antimeridian_cut(&lonlat->parts, &lonlat->whole, shape_has_area(shape), lonlat->degree,
                             status);
            continue;
        }
        antimeridian_edges(&own, &lonlat->whole, lonlat->degree, status);
        if (!repeats)
            antimeridian_choose_side(&own, least_share(lonlat, outer), lonlat->degree, status);
        array_append(edges, own.items, own.count, status);
    }
    array_free(&own);
}

static void clear_parts(LonLat *lonlat)
{
    lonlat->parts.points.count = lonlat->parts.rings.count = 0;
}

/* A shape that proves sound is placed like any other, and so keeps the order of its rings. */
static void place_unfolded(LonLat *lonlat, const Shape *shape)
{
    PathEdges edges = {0};
    follow_shape(lonlat, shape, &edges);
    bool is_sound = !overlay_edges(&edges, 1, lonlat->status);
    paths_trace(&lonlat->parts, &edges, lonlat->status);
    Paths traced = lonlat->parts;
    if (is_sound && traced.rings.count) {
        lonlat->parts = (Paths){0};
        follow_shape(lonlat, shape, NULL);
        bool agree = lonlat->parts.rings.count == traced.rings.count;
        paths_free(agree ? &traced : &lonlat->parts);
        lonlat->parts = agree ? lonlat->parts : traced;
    }
    array_free(&edges);
}

/* On a geographic grid, the circle or rectangle of a figure at a pole may go round the Earth any
 * number of times. From this many on, each of a circle's flat sides does. */
static bool covers_its_parallels(const LonLat *lonlat, const Shape *shape, PixelBounds bounds)
{
    const double turns = 21;
    return shape->spots && shape->ring_count == 1 && shape_has_area(shape) &&
           georef_rows_are_uniform(lonlat->georef) &&
           (bounds.high.x - bounds.low.x) * fabs(lonlat->turns_per_col) > turns;
}

static void place_band(LonLat *lonlat, double top, double bottom)
{
    double width = 1.25 / fabs(lonlat->turns_per_col);
    const Spot spots[] = {{0, top}, {width, top}, {width, bottom}, {0, bottom}};
    Ring ring = {.count = COUNT_OF(spots)};
    place_unfolded(
        lonlat, &(Shape){.kind = SHAPE_POLYGON, .ring_count = 1, .rings = &ring, .spots = spots});
}

void lonlat_place(LonLat *lonlat, const Shape *shape)
{
    PixelBounds bounds = rim_bounds(shape);
    clear_parts(lonlat);
    lonlat->is_lost = false;
    lonlat->is_near_rim = rim_is_near(&lonlat->rim, bounds);
    const Shape *clipped = lonlat->is_near_rim ? rim_clip(&lonlat->rim, shape, bounds) : shape;
    lonlat->is_clipped = clipped != shape;
    lonlat->is_near_rim &= lonlat->is_clipped || !lonlat->rim.domain.repeats;
    shape = clipped;
    if (covers_its_parallels(lonlat, shape, bounds))
        place_band(lonlat, bounds.low.y, bounds.high.y);
    else if (shape_has_area(shape) && may_fold(lonlat, bounds))
        place_unfolded(lonlat, shape);
    else
        follow_shape(lonlat, shape, NULL);
    if (lonlat->is_lost || !status_ok(lonlat->status))
        clear_parts(lonlat);
    lonlat->shapes_without_parts += !lonlat->parts.rings.count;
}

void lonlat_free(LonLat *lonlat)
{
    paths_free(&lonlat->parts);
    paths_free(&lonlat->whole);
    rim_free(&lonlat->rim);
}
