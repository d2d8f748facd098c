/* The measures of a figure's hull, in pixels and on the ground. */
#include "figures/measure/measures.h"

#include "geometry/stretched_hull.h"

#include <math.h>

static void enclose(Enclosure *enclosure, Hull hull, unsigned needs, double norm)
{
    enclosure->area = int128_to_double(hull_twice_area(hull)) / 2;
    enclosure->diameter = needs & NEED_DIAMETER ? hull_diameter(hull, norm) : 0;
    enclosure->rectangle = needs & NEED_RECTANGLE ? hull_rectangle(hull) : (Rectangle){0};
    enclosure->circle = needs & NEED_CIRCLE ? hull_circle(hull) : (Circle){0};
}

static void scale_lengths(Enclosure *enclosure, double scale)
{
    enclosure->diameter *= scale;
    enclosure->rectangle.area *= scale * scale;
    enclosure->rectangle.length *= scale;
    enclosure->rectangle.width *= scale;
    enclosure->rectangle.least_width *= scale;
    enclosure->circle.radius *= scale;
}

/* A metric times a power of two, rounded. Mapped by it, a hull is still one of lattice points, so
 * the exact code serves for pixels of any shape. */
typedef struct {
    Point col, row;
    double unit; /* metres */
} LatticeMap;

static LatticeMap lattice_map(Metric metric, Box box)
{
    double largest = fmax(fmax(fabs(metric.col.x), fabs(metric.col.y)),
                          fmax(fabs(metric.row.x), fabs(metric.row.y)));
    int exponent;
    frexp(largest * (MAX(box_width(box), box_height(box)) + 1), &exponent);
    double scale = ldexp(1, 58 - exponent);
    LatticeMap map = {{llround(metric.col.x * scale), llround(metric.col.y * scale)},
                      {llround(metric.row.x * scale), llround(metric.row.y * scale)},
                      1 / scale};
    while (point_cross(map.col, map.row) == 0) { /* at a pole */
        map.col.x++;
        map.row.y++;
    }
    return map;
}

static Spot unmapped(const LatticeMap *map, Spot spot)
{
    double determinant = int128_to_double(point_cross(map->col, map->row));
    return (Spot){(spot.x * (double)map->row.y - spot.y * (double)map->row.x) / determinant,
                  (spot.y * (double)map->col.x - spot.x * (double)map->col.y) / determinant};
}

/* A hull survives an affine map, but its smallest rectangle and circle do not. */
static bool enclose_mapped(Measurer *measurer, Hull hull, Box box, Enclosure *enclosure)
{
    PointArray *mapped = &measurer->mapped;
    if (!array_reserve(mapped, hull.count, &measurer->request->job->status))
        return false;
    LatticeMap map = lattice_map(measurer->metric, box);
    bool mirrors = point_cross(map.col, map.row) < 0;
    for (size_t i = 0; i < hull.count; i++) {
        Point corner = hull.corners[mirrors ? hull.count - 1 - i : i];
        mapped->items[i] = (Point){corner.x * map.col.x + corner.y * map.row.x,
                                   corner.x * map.col.y + corner.y * map.row.y};
    }
    enclose(enclosure, (Hull){mapped->items, hull.count}, measurer->request->needs,
            measurer->request->options.norm);
    scale_lengths(enclosure, map.unit);
    enclosure->rectangle.centre = unmapped(&map, enclosure->rectangle.centre);
    enclosure->circle.centre = unmapped(&map, enclosure->circle.centre);
    return true;
}

/* In degrees every row has a metric of its own, so far fewer hulls are known already. False if this
 * quicker way does not serve. */
static bool enclose_stretched(const Measurer *measurer, Hull hull, Enclosure *enclosure)
{
    const Request *request = measurer->request;
    StretchedHull stretched;
    if (measurer->is_flat || request->needs & (NEED_POSE | NEED_SHAPE) ||
        request->options.norm != 2 ||
        !stretched_hull_make(&stretched, hull, measurer->metric.col, measurer->metric.row))
        return false;
    enclosure->diameter = request->needs & NEED_DIAMETER ? stretched_diameter(&stretched) : 0;
    enclosure->rectangle =
        request->needs & NEED_RECTANGLE ? stretched_rectangle(&stretched) : (Rectangle){0};
    enclosure->circle =
        (Circle){.radius = request->needs & NEED_CIRCLE ? stretched_radius(&stretched) : 0};
    return true;
}

static bool has_square_pixels(Metric metric)
{
    return metric.col.y == 0 && metric.row.x == 0 && fabs(metric.col.x) == fabs(metric.row.y);
}

static bool enclose_on_ground(Measurer *measurer, Hull hull, Spot origin, HullMeasures *measures)
{
    Metric metric = measurer->metric;
    Enclosure *m = &measures->m;
    if (has_square_pixels(metric)) {
        *m = measures->px;
        scale_lengths(m, fabs(metric.col.x));
        m->rectangle.axis.x *= copysign(1, metric.col.x);
        m->rectangle.axis.y *= copysign(1, metric.row.y);
    } else if (!enclose_stretched(measurer, hull, m) &&
               !enclose_mapped(measurer, hull, measures->box, m)) {
        return false;
    }
    m->area = georef_hull_area(measurer->request->georef, hull, origin);
    return true;
}

Box hull_box(Hull hull)
{
    Box box = {INT32_MAX, INT32_MAX, INT32_MIN, INT32_MIN};
    for (size_t i = 0; i < hull.count; i++) {
        int32_t col = (int32_t)hull.corners[i].x;
        int32_t row = (int32_t)hull.corners[i].y;
        box = box_around(box, (Box){col, row, col + 1, row + 1});
    }
    return box;
}

static void move_centres(Enclosure *enclosure, double by)
{
    enclosure->rectangle.centre.x += by;
    enclosure->rectangle.centre.y += by;
    enclosure->circle.centre.x += by;
    enclosure->circle.centre.y += by;
}

bool measure_hull(Measurer *measurer, const Figure *figure, HullMeasures *measures)
{
    const Request *request = measurer->request;
    Status *status = &request->job->status;
    if (!record_read_hull(figure->hull, (Point){0}, &measurer->corners, status) ||
        !array_reserve(&measurer->grown, measurer->corners.count + 4, status))
        return false;
    Hull centres = hull_view(&measurer->corners);
    measures->box = hull_box(centres);
    if (!(request->needs & NEED_HULL))
        return true;
    measures->extreme_count = (int64_t)centres.count;
    if (request->needs & NEED_CONVEXITY)
        measures->hull_pixels = (int64_t)hull_lattice_points(centres);

    Hull squares = hull_grown(centres, measurer->grown.items);
    bool as_points = request->options.pixels_as_points;
    double inset = as_points ? 0.5 : 0; /* of a corner's place within its pixel */
    bool only_metres = (request->needs &
                        (NEED_METRES | NEED_PIXEL_UNITS | NEED_POSE | NEED_SHAPE)) == NEED_METRES &&
                       !has_square_pixels(measurer->metric);
    enclose(&measures->px, as_points ? centres : squares, only_metres ? 0 : request->needs,
            request->options.norm);
    measures->squares_area =
        as_points ? int128_to_double(hull_twice_area(squares)) / 2 : measures->px.area;
    Spot origin = {key_col(figure->piece.first) + inset, key_row(figure->piece.first) + inset};
    if (request->needs & NEED_METRES &&
        !enclose_on_ground(measurer, as_points ? centres : squares, origin, measures))
        return false;
    move_centres(&measures->px, inset);
    move_centres(&measures->m, inset);
    return true;
}
