#include "hull/hull_measures.h"

#include "geometry/regular.h"

#include <math.h>

enum { CIRCLE_VERTICES = 128 };
#define CIRCLE_HALF_SIDE 0.024548622108925444 /* tan(pi / CIRCLE_VERTICES) */

static double unit_of(const PointSet *set)
{
    return pow(10, set->decimals);
}

static Spot place_of(const PointSet *set, Spot spot)
{
    if (set->image)
        return (Spot){spot.x + 0.5, 0.5 - spot.y};
    return (Spot){spot.x / unit_of(set), spot.y / unit_of(set)};
}

Spot place_of_point(const PointSet *set, Point point)
{
    return place_of(set, (Spot){(double)point.x, (double)point.y});
}

SetMeasures measures_for_user(const PointSet *set, LatticeMeasures lattice)
{
    double unit = unit_of(set);
    Rectangle box = lattice.rectangle;
    Circle circle = hull_circle(lattice.on_circle);
    double angle = atan2(box.axis.y, box.axis.x) * 180 / M_PI;
    return (SetMeasures){.area = int128_to_double(lattice.twice_area) / 2 / unit / unit,
                         .diameter = lattice.diameter / unit,
                         .rectangle = {.area = box.area / unit / unit,
                                       .length = box.length / unit,
                                       .width = box.width / unit,
                                       .centre = place_of(set, box.centre),
                                       .axis = {box.axis.x, set->image ? -box.axis.y : box.axis.y},
                                       .least_width = box.least_width / unit},
                         .angle = fmod(angle + 180, 180),
                         .circle = {place_of(set, circle.centre), circle.radius / unit}};
}

bool measure_by_owner(const PointSet *set, Hull hull, double norm, SetMeasures *measures)
{
    if (!hull.count || !job_ok(set->job))
        return false;
    ExactCircle circle = hull_exact_circle(hull);
    PointArray contacts = {0};
    for (size_t i = 0; i < hull.count; i++)
        if (circle_passes_through(circle, hull.corners[i]))
            array_push(&contacts, hull.corners[i], &set->job->status);
    if (job_ok(set->job))
        *measures = measures_for_user(
            set, (LatticeMeasures){hull_twice_area(hull), hull_diameter(hull, norm),
                                   hull_rectangle(hull), hull_view(&contacts)});
    array_free(&contacts);
    return job_ok(set->job);
}

static void trace_rectangle(Rectangle box, SpotArray *vertices, Status *status)
{
    static const Spot signs[4] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    for (int i = 0; i < 4; i++) {
        double along = signs[i].x * box.length / 2;
        double across = signs[i].y * box.width / 2;
        Spot vertex = {box.centre.x + along * box.axis.x - across * box.axis.y,
                       box.centre.y + along * box.axis.y + across * box.axis.x};
        array_push(vertices, vertex, status);
    }
}

/* The polygon lies around the circle, so that it holds every member too. */
static void trace_circle(Circle circle, SpotArray *vertices, Status *status)
{
    Spot at = {sqrt(1 + CIRCLE_HALF_SIDE * CIRCLE_HALF_SIDE), 0};
    for (int i = 0; i < CIRCLE_VERTICES; i++) {
        Spot vertex = {circle.centre.x + circle.radius * at.x,
                       circle.centre.y + circle.radius * at.y};
        array_push(vertices, vertex, status);
        at = regular_polygon_next(at, CIRCLE_HALF_SIDE);
    }
}

void trace_form(const PointSet *set, Hull hull, const SetMeasures *measures, mathull_hull_form form,
                SpotArray *vertices)
{
    Status *status = &set->job->status;
    if (form == MATHULL_HULL_AS_CIRCLE && hull.count > 1) {
        trace_circle(measures->circle, vertices, status);
    } else if (form == MATHULL_HULL_AS_RECTANGLE && hull.count > 2) {
        trace_rectangle(measures->rectangle, vertices, status);
    } else {
        for (size_t i = 0; i < hull.count; i++) {
            size_t corner = set->image ? (hull.count - i) % hull.count : i;
            array_push(vertices, place_of_point(set, hull.corners[corner]), status);
        }
    }
}
