/* The picture of a hull over its set. */
#include "hull/present.h"
#include "hull/quarters.h"

#include <math.h>

enum { CANVAS_SIDE = 1200, CANVAS_MARGIN = 30 };

static Spot drawn_at(const Drawing *drawing, Spot place)
{
    return (Spot){(place.x - drawing->origin.x) * drawing->scale.x,
                  (place.y - drawing->origin.y) * drawing->scale.y};
}

static void draw_pixels(Picture *picture, const PointSet *set)
{
    RunReader *reader = run_reader_open(set->job, set->image, &set->selection, 0);
    run_reader_start(reader, set->partition.block);
    for (const RunRow *row; (row = run_reader_next(reader));)
        picture_fill_runs(picture, row, COLOUR_MUTED);
    run_reader_close(&reader);
}

/* Centres the points on a square, with y upwards. */
static void frame_points(Drawing *drawing, const PointSet *set)
{
    Extremes ends = extremes_of((const Point *)set->coordinates, (size_t)set->members);
    if (!extremes_share(set->job->topo, &ends) || !is_somewhere(ends.highest[0]))
        return;
    Spot least = place_of_point(set, (Point){-ends.rightmost[2].x, -ends.highest[2].y});
    Spot most = place_of_point(set, (Point){ends.rightmost[0].x, ends.highest[0].y});
    double span = hypot(most.x - least.x, most.y - least.y); /* leaves room for the circle */
    double scale = span > 0 ? (CANVAS_SIDE - 2 * CANVAS_MARGIN) / span : 1;
    drawing->scale = (Spot){scale, -scale};
    drawing->origin = (Spot){(least.x + most.x - CANVAS_SIDE / scale) / 2,
                             (least.y + most.y + CANVAS_SIDE / scale) / 2};
}

bool drawing_open(Drawing *drawing, const PointSet *set, const char *path)
{
    const Image *image = set->image;
    counters_phase(&set->job->counters, "picture");
    *drawing = (Drawing){.scale = {1, 1}};
    drawing->picture = picture_open(set->job, path, image ? image->width : CANVAS_SIDE,
                                    image ? image->height : CANVAS_SIDE);
    if (!drawing->picture)
        return false;
    if (image) {
        draw_pixels(drawing->picture, set);
        return true;
    }
    frame_points(drawing, set);
    for (int64_t i = 0; i < set->members; i++)
        picture_dot(drawing->picture, drawn_at(drawing, place_of_point(set, point_set_at(set, i))),
                    1.5, COLOUR_MUTED);
    return true;
}

static void draw_form(const Drawing *drawing, const PointSet *set, Hull hull,
                      const SetMeasures *measures, mathull_hull_form form, Colour colour)
{
    SpotArray vertices = {0};
    trace_form(set, hull, measures, form, &vertices);
    for (size_t i = 0; i < vertices.count; i++)
        picture_line(drawing->picture, drawn_at(drawing, vertices.items[i]),
                     drawn_at(drawing, vertices.items[(i + 1) % vertices.count]), 1.5, colour);
    array_free(&vertices);
}

void drawing_add_hull(const Drawing *drawing, const PointSet *set, Hull hull,
                      const SetMeasures *measures)
{
    draw_form(drawing, set, hull, measures, MATHULL_HULL_AS_POLYGON, COLOUR_LINE);
    if (measures && hull.count > 2)
        draw_form(drawing, set, hull, measures, MATHULL_HULL_AS_RECTANGLE, COLOUR_PLAIN);
    if (measures)
        draw_form(drawing, set, hull, measures, MATHULL_HULL_AS_CIRCLE, COLOUR_ACCENT);
    for (size_t i = 0; i < hull.count; i++)
        picture_dot(drawing->picture, drawn_at(drawing, place_of_point(set, hull.corners[i])), 4,
                    COLOUR_ACCENT);
}
