#include "support/plain_figures.h"

#include "geometry/enclose.h"

#include <math.h>
#include <stdio.h>

/* The four that share an edge come first. */
static const Point steps[8] = {{1, 0}, {-1, 0}, {0, 1},  {0, -1},
                               {1, 1}, {-1, 1}, {1, -1}, {-1, -1}};

static Point beside(Point pixel, int step)
{
    return (Point){pixel.x + steps[step].x, pixel.y + steps[step].y};
}

/* Numbers the connected patches of equal kinds other than 0, and returns how many there are. */
static int flood(const Scene *kinds, int connectivity, int *ids)
{
    Status status = {0};
    PointArray waiting = {0};
    int count = 0;
    for (int i = 0; i < kinds->width * kinds->height; i++) {
        if (!kinds->pixels[i] || ids[i])
            continue;
        ids[i] = ++count;
        array_push(&waiting, ((Point){i % kinds->width, i / kinds->width}), &status);
        while (waiting.count) {
            Point pixel = waiting.items[--waiting.count];
            for (int step = 0; step < connectivity; step++) {
                Point next = beside(pixel, step);
                if (scene_at(kinds, next.x, next.y) == kinds->pixels[i] &&
                    !ids[next.y * kinds->width + next.x]) {
                    ids[next.y * kinds->width + next.x] = count;
                    array_push(&waiting, next, &status);
                }
            }
        }
    }
    array_free(&waiting);
    return count;
}

static bool tells_values(const PlainLabels *labels)
{
    return labels->options.by == MATHULL_BY_PATCH || labels->options.by == MATHULL_BY_VALUE;
}

static bool is_connected(const PlainLabels *labels)
{
    return labels->options.by == MATHULL_BY_PATCH || labels->options.by == MATHULL_BY_MASK;
}

PlainLabels plain_label(const Scene *scene, const mathull_figures_options *options)
{
    int size = scene->width * scene->height;
    PlainLabels labels = {scene, *options, calloc(size, sizeof(int)), 0};
    Scene kinds = scene_blank(scene->width, scene->height);
    for (int i = 0; i < size; i++)
        if (scene->pixels[i] && scene->pixels[i] != PLAIN_NODATA)
            kinds.pixels[i] = tells_values(&labels) ? scene->pixels[i] : 1;
    int id_of_kind[256] = {0};
    for (int i = 0; i < size && !is_connected(&labels); i++) {
        if (kinds.pixels[i] && !id_of_kind[kinds.pixels[i]])
            id_of_kind[kinds.pixels[i]] = ++labels.count;
        labels.ids[i] = id_of_kind[kinds.pixels[i]];
    }
    if (is_connected(&labels))
        labels.count = flood(&kinds, options->connectivity, labels.ids);
    scene_free(&kinds);
    return labels;
}

typedef struct {
    const PlainLabels *labels;
    int id;
    PointArray pixels;
    Point least, most;
    double *next; /* number to fill in */
} Subject;

static bool has(const Subject *subject, Point pixel)
{
    const Scene *scene = subject->labels->scene;
    return scene_at(scene, pixel.x, pixel.y) &&
           subject->labels->ids[pixel.y * scene->width + pixel.x] == subject->id;
}

static void put(Subject *subject, double number)
{
    *subject->next++ = number;
}

static int neighbours(const Subject *subject, Point pixel, int connectivity)
{
    int count = 0;
    for (int step = 0; step < connectivity; step++)
        count += has(subject, beside(pixel, step));
    return count;
}

/* The patches of everything else, at the other connectivity, but for the one around it. */
static int count_holes(const Subject *subject)
{
    Point least = subject->least;
    Scene rest = scene_blank(subject->most.x - least.x + 3, subject->most.y - least.y + 3);
    for (int i = 0; i < rest.width * rest.height; i++)
        rest.pixels[i] =
            !has(subject, (Point){least.x - 1 + i % rest.width, least.y - 1 + i / rest.width});
    int *ids = calloc((size_t)rest.width * rest.height, sizeof *ids);
    int holes = flood(&rest, 12 - subject->labels->options.connectivity, ids) - 1;
    free(ids);
    scene_free(&rest);
    return holes;
}

static Spot put_counts(Subject *subject)
{
    const Scene *scene = subject->labels->scene;
    double count = (double)subject->pixels.count;
    Spot mean = {0};
    int perimeter = 0;
    bool by_nodata = false;
    for (size_t i = 0; i < subject->pixels.count; i++) {
        Point pixel = subject->pixels.items[i];
        mean = (Spot){mean.x + (double)pixel.x / count, mean.y + (double)pixel.y / count};
        perimeter += 4 - neighbours(subject, pixel, 4);
        for (int step = 0; step < 4; step++)
            by_nodata |=
                scene_at(scene, beside(pixel, step).x, beside(pixel, step).y) == PLAIN_NODATA;
    }
    put(subject, count);
    put(subject, perimeter);
    put(subject, is_connected(subject->labels) ? count_holes(subject) : NAN);
    put(subject, (double)subject->least.x);
    put(subject, (double)subject->least.y);
    put(subject, (double)subject->most.x);
    put(subject, (double)subject->most.y);
    put(subject, mean.x + 0.5);
    put(subject, mean.y + 0.5);
    put(subject, !subject->least.x || !subject->least.y || subject->most.x == scene->width - 1 ||
                     subject->most.y == scene->height - 1);
    put(subject, by_nodata);
    return mean;
}

/* Gift wrapping, from the rightmost point and counter-clockwise on the screen. */
static PointArray wrap(const PointArray *points)
{
    Status status = {0};
    PointArray corners = {0};
    Point start = points->items[0];
    for (size_t i = 1; i < points->count; i++)
        if (points->items[i].x > start.x ||
            (points->items[i].x == start.x && points->items[i].y > start.y))
            start = points->items[i];
    Point corner = start;
    do {
        array_push(&corners, corner, &status);
        Point best = corner;
        for (size_t i = 0; i < points->count; i++) {
            Point to_best = point_minus(best, corner);
            Point to_other = point_minus(points->items[i], corner);
            Int128 turn = point_cross(to_best, to_other);
            if (turn > 0 || (!turn && point_dot(to_other, to_other) > point_dot(to_best, to_best)))
                best = points->items[i];
        }
        corner = best;
    } while (!point_equal(corner, start));
    return corners;
}

static int count_inside(const Subject *subject, const PointArray *corners)
{
    int count = 0;
    for (Point p = subject->least; p.y <= subject->most.y; p.y++)
        for (p.x = subject->least.x; p.x <= subject->most.x; p.x++) {
            bool inside = true;
            for (size_t i = 0; i < corners->count; i++)
                inside &=
                    point_turn(corners->items[i], corners->items[(i + 1) % corners->count], p) <= 0;
            count += inside;
        }
    return count;
}

static void put_convexity(Subject *subject, char *text)
{
    PointArray corners = wrap(&subject->pixels);
    for (size_t i = 0; i < corners.count; i++)
        text += sprintf(text, "%s%d %d", i ? ";" : "", (int)corners.items[i].x,
                        (int)corners.items[i].y);
    size_t inside = (size_t)count_inside(subject, &corners);
    size_t with[9] = {0};
    for (size_t i = 0; i < subject->pixels.count; i++)
        with[neighbours(subject, subject->pixels.items[i], 8)]++;
    put(subject, (double)corners.count);
    put(subject, (double)inside);
    put(subject, inside == subject->pixels.count);
    put(subject, inside == subject->pixels.count && with[1] == 2 && with[2] == inside - 2);
    array_free(&corners);
}

static PointArray hull_of(const Subject *subject, bool as_points)
{
    Status status = {0};
    PointArray points = {0};
    for (size_t i = 0; i < subject->pixels.count; i++)
        for (int corner = 0; corner < (as_points ? 1 : 4); corner++) {
            Point pixel = subject->pixels.items[i];
            array_push(&points, ((Point){pixel.x + corner % 2, pixel.y + corner / 2}), &status);
        }
    hull_of_points(&points, &status);
    return points;
}

/* geometry/ has a brute force of its own. */
static void put_enclosures(Subject *subject)
{
    const mathull_figures_options *options = &subject->labels->options;
    PointArray squares = hull_of(subject, false);
    PointArray corners = hull_of(subject, options->pixels_as_points);
    Hull hull = hull_view(&corners);
    Circle circle = hull_circle(hull);
    put(subject, 2 * (double)subject->pixels.count / (double)hull_twice_area(hull_view(&squares)));
    put(subject, (double)hull_twice_area(hull) / 2);
    put(subject, hull_diameter(hull, options->norm));
    put(subject, hull_rectangle(hull).area);
    put(subject, hull_rectangle(hull).length);
    put(subject, circle.radius);
    put(subject, circle.centre.x + 0.5 * options->pixels_as_points);
    put(subject, circle.centre.y + 0.5 * options->pixels_as_points);
    array_free(&squares);
    array_free(&corners);
}

static void put_axes(Subject *subject, Spot mean)
{
    double xx = 0;
    double xy = 0;
    double yy = 0;
    for (size_t i = 0; i < subject->pixels.count; i++) {
        Spot d = {(double)subject->pixels.items[i].x - mean.x,
                  (double)subject->pixels.items[i].y - mean.y};
        xx += d.x * d.x;
        xy += d.x * d.y;
        yy += d.y * d.y;
    }
    for (int sign = 1; sign >= -1; sign -= 2)
        put(subject, sqrt(fmax(xx + yy + sign * hypot(xx - yy, 2 * xy), 0) * 8 /
                          (double)subject->pixels.count));
}

PlainFigure plain_measure(const PlainLabels *labels, int id)
{
    Status status = {0};
    const Scene *scene = labels->scene;
    PlainFigure figure = {0};
    Subject subject = {labels, id, {0}, {scene->width, scene->height}, {0, 0}, figure.numbers};
    for (int i = 0; i < scene->width * scene->height; i++) {
        Point pixel = {i % scene->width, i / scene->width};
        if (labels->ids[i] != id)
            continue;
        array_push(&subject.pixels, pixel, &status);
        subject.least = (Point){MIN(subject.least.x, pixel.x), MIN(subject.least.y, pixel.y)};
        subject.most = (Point){MAX(subject.most.x, pixel.x), pixel.y};
    }
    if (!subject.pixels.count)
        return figure;
    Point first = subject.pixels.items[0];
    put(&subject, id);
    put(&subject, tells_values(labels) ? scene_at(scene, first.x, first.y) : NAN);
    Spot mean = put_counts(&subject);
    put_convexity(&subject, figure.extreme_points);
    put_enclosures(&subject);
    put_axes(&subject, mean);
    array_free(&subject.pixels);
    return figure;
}
