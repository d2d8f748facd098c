#include "geometry/enclose.h"

#include "geometry/product.h"
#include "geometry/small_hull.h"

#include <math.h>

/* The first corner from `corner` on that lies furthest in `direction`. */
static size_t furthest(Hull hull, size_t corner, Point direction)
{
    while (point_dot(hull_edge(hull, corner), direction) > 0)
        corner = hull_next(hull, corner);
    return corner;
}

static Point turned_left(Point step)
{
    return (Point){-step.y, step.x};
}

/* For p = 2 the square of the length, which saves a root for every pair. */
double norm_rank(Point step, double p)
{
    if (p == 2)
        return int128_to_double(point_dot(step, step));
    double longer = (double)MAX(llabs(step.x), llabs(step.y));
    double shorter = (double)MIN(llabs(step.x), llabs(step.y));
    if (p == 1 || shorter == 0)
        return (double)(llabs(step.x) + llabs(step.y));
    return isinf(p) ? longer : longer * pow(1 + pow(shorter / longer, p), 1 / p);
}

double norm_of_rank(double rank, double p)
{
    return p == 2 ? sqrt(rank) : rank;
}

/* In any norm, the furthest corners are an end of some edge and the corner opposite that edge. */
double hull_diameter(Hull hull, double p)
{
    SmallHull small;
    if (p == 2 && small_hull_make(&small, hull))
        return sqrt(small_hull_squared_diameter(&small));
    double most = 0;
    size_t opposite = hull_next(hull, 0);
    for (size_t i = 0; i < hull.count; i++) {
        opposite = furthest(hull, opposite, turned_left(hull_edge(hull, i)));
        double start = norm_rank(point_minus(hull.corners[opposite], hull.corners[i]), p);
        double end =
            norm_rank(point_minus(hull.corners[opposite], hull.corners[hull_next(hull, i)]), p);
        most = MAX(most, MAX(start, end));
    }
    return norm_of_rank(most, p);
}

bool edge_rectangle_is_smaller(const EdgeRectangle *a, const EdgeRectangle *b)
{
    int by_area = product_compare((Product){a->along, a->across, b->scale},
                                  (Product){b->along, b->across, a->scale});
    if (by_area)
        return by_area < 0;
    Int128 long_a = MAX(a->along, a->across);
    Int128 long_b = MAX(b->along, b->across);
    return product_compare((Product){long_a, long_a, b->scale},
                           (Product){long_b, long_b, a->scale}) < 0;
}

Rectangle rectangle_on_edge(Point origin, Point step, const EdgeRectangle *frame)
{
    double scale = int128_to_double(frame->scale);
    double edge_length = sqrt(scale);
    double along = int128_to_double(frame->along);
    double across = int128_to_double(frame->across);
    double forward = (int128_to_double(frame->start) + along / 2) / scale;
    double left = across / 2 / scale;
    Point axis = frame->along >= frame->across ? step : turned_left(step);
    return (Rectangle){
        .area = along * across / scale,
        .length = MAX(along, across) / edge_length,
        .width = MIN(along, across) / edge_length,
        .centre = {(double)origin.x + forward * (double)step.x - left * (double)step.y,
                   (double)origin.y + forward * (double)step.y + left * (double)step.x},
        .axis = {(double)axis.x / edge_length, (double)axis.y / edge_length}};
}

/* Distinct fractions of such small numbers are distinct doubles, so the choice is still exact. */
static Rectangle small_rectangle(Hull hull, const SmallHull *small)
{
    SmallFrames frames;
    small_hull_frames(small, &frames);
    size_t best = 0;
    double least_area = INFINITY;
    double least_squared_length = INFINITY;
    double least_squared_width = INFINITY;
    for (size_t i = 0; i < hull.count; i++) {
        double longer = MAX(frames.along[i], frames.across[i]);
        double area = (double)frames.along[i] * frames.across[i] / frames.scale[i];
        double squared_length = longer * longer / frames.scale[i];
        double squared_width = (double)frames.across[i] * frames.across[i] / frames.scale[i];
        size_t wins =
            (area < least_area) | ((area == least_area) & (squared_length < least_squared_length));
        best += (i - best) & -wins;
        least_area = MIN(least_area, area);
        least_squared_length = (double[]){least_squared_length, squared_length}[wins];
        least_squared_width = MIN(least_squared_width, squared_width);
    }
    EdgeRectangle frame = {best, (int64_t)frames.scale[best], (int64_t)frames.start[best],
                           (int64_t)frames.along[best], (int64_t)frames.across[best]};
    Rectangle rectangle = rectangle_on_edge(hull.corners[best], hull_edge(hull, best), &frame);
    rectangle.least_width = sqrt(least_squared_width);
    return rectangle;
}

/* Such edges have the same rectangle, a tie that would cost the longest comparison. */
static bool is_square_to(Point a, Point b)
{
    return point_cross(a, b) == 0 || point_dot(a, b) == 0;
}

/* Rotating calipers: the three other sides only ever move forward. */
Rectangle hull_rectangle(Hull hull)
{
    const Point *corners = hull.corners;
    if (hull.count == 1)
        return (Rectangle){.centre = {(double)corners[0].x, (double)corners[0].y}, .axis = {1, 0}};
    SmallHull small;
    if (small_hull_make(&small, hull))
        return small_rectangle(hull, &small);
    EdgeRectangle best = {0};
    double least_squared_width = INFINITY;
    size_t front = 0;
    size_t top = 0;
    size_t back = 0;
    for (size_t i = 0; i < hull.count; i++) {
        Point step = hull_edge(hull, i);
        front = furthest(hull, front, step);
        top = furthest(hull, i ? top : front, turned_left(step));
        back = furthest(hull, i ? back : top, (Point){-step.x, -step.y});
        EdgeRectangle frame = {i, point_dot(step, step),
                               point_dot(step, point_minus(corners[back], corners[i])),
                               point_dot(step, point_minus(corners[front], corners[back])),
                               point_cross(step, point_minus(corners[top], corners[i]))};
        if (i == 0 || (!is_square_to(step, hull_edge(hull, best.edge)) &&
                       edge_rectangle_is_smaller(&frame, &best)))
            best = frame;
        double across = int128_to_double(frame.across);
        double squared_width = across * across / int128_to_double(frame.scale);
        least_squared_width = MIN(least_squared_width, squared_width);
    }
    Rectangle rectangle = rectangle_on_edge(corners[best.edge], hull_edge(hull, best.edge), &best);
    rectangle.least_width = sqrt(least_squared_width);
    return rectangle;
}

/* The corner that sees a chord under the least angle, whose cotangent is dot / cross. */
typedef struct {
    size_t corner;
    Int128 dot, cross;
} Apex;

/* Among the corners between the chord's ends. A right angle if none is acute. */
static Apex sharpest_apex(Hull hull, size_t from, size_t to)
{
    Apex best = {from, 0, 1};
    for (size_t i = from + 1; i < to; i++) {
        Point ahead = point_minus(hull.corners[to], hull.corners[i]);
        Point behind = point_minus(hull.corners[from], hull.corners[i]);
        Apex apex = {i, point_dot(ahead, behind), point_cross(ahead, behind)};
        if (apex.dot > 0 && product_compare((Product){apex.dot, best.cross, 1},
                                            (Product){best.dot, apex.cross, 1}) > 0)
            best = apex;
    }
    return best;
}

/* The same without a branch. */
static Apex small_sharpest_apex(const SmallHull *small, size_t from, size_t to)
{
    const float *x = small->x;
    const float *y = small->y;
    float dots[SMALL_HULL_CORNERS];
    float crosses[SMALL_HULL_CORNERS];
    dots[from] = 0;
    crosses[from] = 1;
    size_t best = from;
    double most = 0;
    for (size_t i = from + 1; i < to; i++) {
        dots[i] = (x[to] - x[i]) * (x[from] - x[i]) + (y[to] - y[i]) * (y[from] - y[i]);
        crosses[i] = (x[to] - x[i]) * (y[from] - y[i]) - (y[to] - y[i]) * (x[from] - x[i]);
        double cotangent = (double)dots[i] / crosses[i];
        best += (i - best) & -(size_t)(cotangent > most);
        most = MAX(most, cotangent);
    }
    return (Apex){best, (int64_t)dots[best], (int64_t)crosses[best]};
}

static Circle circle_on_chord(Point from, Point to, Apex apex)
{
    Point chord = point_minus(to, from);
    double cotangent = int128_to_double(apex.dot) / int128_to_double(apex.cross);
    Spot half = {(double)chord.x / 2, (double)chord.y / 2};
    return (Circle){{(double)from.x + half.x + cotangent * half.y,
                     (double)from.y + half.y - cotangent * half.x},
                    sqrt((half.x * half.x + half.y * half.y) * (1 + cotangent * cotangent))};
}

/* A circle through a chord's ends and its apex. */
typedef struct {
    size_t from, to;
    Apex apex;
} Support;

/* Chrystal's method. The circle through a chord and its sharpest apex holds the hull. If their
 * triangle is obtuse, which Miller and Stout overlook, a smaller one stands on its longest side. */
static Support support_of(Hull hull)
{
    size_t from = 0;
    size_t to = hull.count - 1;
    SmallHull small;
    bool is_small = small_hull_make(&small, hull);
    for (;;) {
        Apex apex =
            is_small ? small_sharpest_apex(&small, from, to) : sharpest_apex(hull, from, to);
        Point a = hull.corners[from];
        Point b = hull.corners[to];
        Point c = hull.corners[apex.corner];
        if (point_dot(point_minus(c, a), point_minus(b, a)) < 0)
            from = apex.corner;
        else if (point_dot(point_minus(c, b), point_minus(a, b)) < 0)
            to = apex.corner;
        else
            return (Support){from, to, apex};
    }
}

static bool lies_outside(Hull hull, Support circle, size_t corner)
{
    Point ahead = point_minus(hull.corners[circle.to], hull.corners[corner]);
    Point behind = point_minus(hull.corners[circle.from], hull.corners[corner]);
    Int128 dot = point_dot(ahead, behind);
    Int128 cross = point_cross(ahead, behind);
    if ((dot > 0) != (cross > 0))
        return dot > 0;
    int order = product_compare((Product){MAX(dot, -dot), circle.apex.cross, 1},
                                (Product){circle.apex.dot, MAX(cross, -cross), 1});
    return dot > 0 ? order > 0 : order < 0;
}

/* The smallest circle around a support and one more corner. */
static Support widened(Hull hull, Support circle, size_t corner)
{
    size_t wanted[4] = {circle.from, circle.apex.corner, circle.to, corner};
    for (int i = 3; i > 0 && wanted[i - 1] > corner; i--) {
        wanted[i] = wanted[i - 1];
        wanted[i - 1] = corner;
    }
    Point corners[4];
    size_t count = 0;
    for (int i = 0; i < 4; i++)
        if (count == 0 || wanted[i] != wanted[count - 1]) {
            wanted[count] = wanted[i];
            corners[count++] = hull.corners[wanted[i]];
        }
    Support found = support_of((Hull){corners, count});
    found.apex.corner = wanted[found.apex.corner];
    return (Support){wanted[found.from], wanted[found.to], found.apex};
}

/* Chrystal's method can take quadratic time. This one takes in each corner that lies outside, in a
 * scattered order, until a whole turn finds none. The stride is a prime near 2^32 / 1.618. */
static Support support_of_large(Hull hull)
{
    Support circle = {0, 1, {0, 0, 1}};
    size_t corner = 0;
    for (size_t inside = 0; inside < hull.count; inside++) {
        corner = (corner + UINT64_C(2654435761)) % hull.count;
        if (lies_outside(hull, circle, corner)) {
            circle = widened(hull, circle, corner);
            inside = 0;
        }
    }
    return circle;
}

static Support smallest_support(Hull hull)
{
    enum { FEW_CORNERS = 64 };
    return hull.count > FEW_CORNERS ? support_of_large(hull) : support_of(hull);
}

Circle hull_circle(Hull hull)
{
    Support circle = smallest_support(hull);
    return circle_on_chord(hull.corners[circle.from], hull.corners[circle.to], circle.apex);
}

ExactCircle hull_exact_circle(Hull hull)
{
    Support circle = smallest_support(hull);
    return (ExactCircle){hull.corners[circle.from], hull.corners[circle.to],
                         hull.corners[circle.apex.corner]};
}
