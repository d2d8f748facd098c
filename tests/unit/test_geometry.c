/* Hulls and what encloses them, against the definitions. */
#include "geometry/enclose.h"
#include "geometry/product.h"
#include "geometry/stretched_hull.h"
#include "support/harness.h"

#include <math.h>

enum { MOST_POINTS = 14, TRIALS = 3000 };

typedef struct {
    Point points[MOST_POINTS], corners[4 * MOST_POINTS];
    size_t count;
    Hull hull;
} Sample;

static Hull hull_into(const Point *points, size_t count, Point *corners)
{
    Status status = {0};
    PointArray array = {0};
    CHECK(array_append(&array, points, count, &status) && hull_of_points(&array, &status));
    size_t length = array.count;
    for (size_t i = 0; i < length; i++)
        corners[i] = array.items[i];
    array_free(&array);
    return (Hull){corners, length};
}

/* Small ranges give duplicates, collinear points and ties. */
static void make_sample(Sample *sample, uint64_t seed)
{
    harness_describe("seed %d", (int)seed);
    int64_t range = random_between(&seed, 0, 12);
    sample->count = (size_t)random_between(&seed, 1, MOST_POINTS);
    for (size_t i = 0; i < sample->count; i++)
        sample->points[i] =
            (Point){random_between(&seed, -range, range), random_between(&seed, -range, range)};
    sample->hull = hull_into(sample->points, sample->count, sample->corners);
}

static bool is_near(double a, double b)
{
    return fabs(a - b) <= 1e-9 * (1 + fabs(b));
}

static bool holds(Hull hull, Point point)
{
    for (size_t i = 0; i < hull.count; i++)
        if (point_cross(hull_edge(hull, i), point_minus(point, hull.corners[i])) < 0)
            return false;
    return hull.count > 2 || point_dot(point_minus(hull.corners[0], point),
                                       point_minus(hull.corners[hull.count - 1], point)) <= 0;
}

static void hulls_are_strictly_convex_and_hold_their_points(void)
{
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        Sample s;
        make_sample(&s, seed);
        Hull hull = s.hull;
        size_t found = 0;
        for (size_t i = 0; i < hull.count; i++) {
            CHECK(hull.count < 3 ||
                  point_cross(hull_edge(hull, i), hull_edge(hull, hull_next(hull, i))) > 0);
            size_t j = 0;
            while (j < s.count && !point_equal(s.points[j], hull.corners[i]))
                j++;
            found += j < s.count;
        }
        CHECK(found == hull.count);
        for (size_t i = 0; i < s.count; i++) {
            Point step = point_minus(s.points[i], hull.corners[0]);
            CHECK(holds(hull, s.points[i]) && (step.y > 0 || (step.y == 0 && step.x >= 0)));
        }
        int inside = 0;
        for (int i = 0; i < 25 * 25; i++)
            inside += holds(hull, (Point){i % 25 - 12, i / 25 - 12});
        CHECK(hull_lattice_points(hull) == inside);
    }
}

static void grown_hulls_are_those_of_the_squares(void)
{
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        Sample s;
        make_sample(&s, seed);
        Point squares[4 * MOST_POINTS];
        Point corners[MOST_POINTS + 4];
        for (size_t i = 0; i < 4 * s.count; i++)
            squares[i] = (Point){s.points[i / 4].x + (i & 1), s.points[i / 4].y + (i >> 1 & 1)};
        Hull grown = hull_grown(s.hull, corners);
        Hull expected = hull_into(squares, 4 * s.count, squares);
        CHECK(grown.count == expected.count &&
              memcmp(corners, squares, grown.count * sizeof *corners) == 0);
    }
}

static void diameters_are_the_largest_distance(void)
{
    static const double norms[] = {1, 1.5, 2, 7, INFINITY};
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        Sample s;
        make_sample(&s, seed);
        double p = norms[seed % COUNT_OF(norms)];
        double most = 0;
        for (size_t i = 0; i < s.count * s.count; i++) {
            Point step = point_minus(s.points[i / s.count], s.points[i % s.count]);
            double x = fabs((double)step.x);
            double y = fabs((double)step.y);
            most = fmax(most, isinf(p) ? fmax(x, y) : pow(pow(x, p) + pow(y, p), 1 / p));
        }
        CHECK(is_near(hull_diameter(s.hull, p), most));
    }
}

/* The extent of the points along a unit vector, and its middle. */
static Spot extent(const Sample *s, Spot direction)
{
    double least = INFINITY;
    double most = -INFINITY;
    for (size_t i = 0; i < s->count; i++) {
        double at = (double)s->points[i].x * direction.x + (double)s->points[i].y * direction.y;
        least = fmin(least, at);
        most = fmax(most, at);
    }
    return (Spot){most - least, (most + least) / 2};
}

static Rectangle plain_rectangle(const Sample *s)
{
    Rectangle best = {.area = INFINITY, .least_width = INFINITY};
    for (size_t i = 0; s->count && i < s->count * s->count; i++) {
        Point step = point_minus(s->points[i / s->count], s->points[i % s->count]);
        double angle = atan2((double)step.y, (double)step.x);
        double a = extent(s, (Spot){cos(angle), sin(angle)}).x;
        double b = extent(s, (Spot){-sin(angle), cos(angle)}).x;
        if (is_near(a * b, best.area) && isfinite(best.area) ? fmax(a, b) < best.length
                                                             : a * b < best.area)
            best = (Rectangle){a * b, fmax(a, b), fmin(a, b), .least_width = best.least_width};
        best.least_width = fmin(best.least_width, fmin(a, b));
    }
    return best;
}

static void rectangles_are_the_smallest(void)
{
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        Sample s;
        make_sample(&s, seed);
        Rectangle got = hull_rectangle(s.hull);
        Rectangle want = plain_rectangle(&s);
        CHECK(is_near(got.area, want.area) && is_near(got.length, want.length));
        CHECK(is_near(got.width, want.width) && is_near(got.least_width, want.least_width));
        Spot along = extent(&s, got.axis);
        Spot across = extent(&s, (Spot){-got.axis.y, got.axis.x});
        CHECK(is_near(along.x, got.length) && is_near(across.x, got.width));
        CHECK(is_near(along.y * got.axis.x - across.y * got.axis.y, got.centre.x));
        CHECK(is_near(along.y * got.axis.y + across.y * got.axis.x, got.centre.y));
    }
}

static double reach(const Sample *s, Spot centre)
{
    double most = 0;
    for (size_t i = 0; i < s->count; i++)
        most =
            fmax(most, hypot((double)s->points[i].x - centre.x, (double)s->points[i].y - centre.y));
    return most;
}

/* Of three points, or the middle of the first two if they are collinear. */
static Spot circumcentre(Point a, Point b, Point c)
{
    b = point_minus(b, a);
    c = point_minus(c, a);
    double d = 2 * (double)point_cross(b, c);
    double bb = (double)point_dot(b, b);
    double cc = (double)point_dot(c, c);
    if (d == 0)
        return (Spot){(double)a.x + (double)b.x / 2, (double)a.y + (double)b.y / 2};
    return (Spot){(double)a.x + (bb * (double)c.y - cc * (double)b.y) / d,
                  (double)a.y + (cc * (double)b.x - bb * (double)c.x) / d};
}

static void circles_are_the_smallest(void)
{
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        Sample s;
        make_sample(&s, seed);
        const Point *p = s.corners;
        size_t n = s.hull.count;
        double least = INFINITY;
        for (size_t i = 0; i < n * n * n; i++)
            least = fmin(least, reach(&s, circumcentre(p[i % n], p[i / n % n], p[i / n / n])));
        Circle circle = hull_circle(s.hull);
        CHECK(is_near(circle.radius, least) && is_near(reach(&s, circle.centre), least));
    }
    Point obtuse[] = {{200, 100}, {240, 150}, {200, 250}};
    CHECK(hull_circle((Hull){obtuse, 3}).radius == 75);
}

/* Ties must be found, and broken alike, where doubles cannot tell. */
static void huge_coordinates_give_the_same_choices(void)
{
    const int64_t factor = POINT_LIMIT / 12 - 1;
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        Sample s;
        make_sample(&s, seed);
        Rectangle rectangle = hull_rectangle(s.hull);
        Circle circle = hull_circle(s.hull);
        for (size_t i = 0; i < s.hull.count; i++)
            s.corners[i] = (Point){s.corners[i].x * factor, s.corners[i].y * factor};
        Rectangle huge = hull_rectangle(s.hull);
        CHECK(is_near(huge.length / (double)factor, rectangle.length));
        CHECK(is_near(huge.axis.x, rectangle.axis.x) && is_near(huge.axis.y, rectangle.axis.y));
        CHECK(is_near(hull_circle(s.hull).radius / (double)factor, circle.radius));
    }
    Int128 big = (Int128)1 << 120;
    CHECK(product_compare((Product){big + 1, big - 1, big}, (Product){big, big, big}) == -1);
    CHECK(product_compare((Product){big, 3, big - 1}, (Product){3 * (big - 1), 1, big}) == 0);
}

static bool is_as_large(double stretched, double exact)
{
    return fabs(stretched - exact) <= 1e-11 * exact;
}

/* Steps of whole numbers keep the hull on a lattice, where the exact code gives the answer. */
static void stretched_hulls_have_the_exact_sizes(void)
{
    uint64_t seed = 1;
    int tried = 0;
    for (int trial = 0; trial < 4 * TRIALS; trial++) {
        Sample sample;
        make_sample(&sample, (uint64_t)trial);
        Point col = {random_between(&seed, 1, 9), trial % 4 ? 0 : random_between(&seed, -9, 9)};
        Point row = {trial % 4 ? 0 : random_between(&seed, -9, 9), random_between(&seed, -9, 9)};
        StretchedHull ours;
        if (!stretched_hull_make(&ours, sample.hull, (Spot){(double)col.x / 7, (double)col.y / 7},
                                 (Spot){(double)row.x / 7, (double)row.y / 7}))
            continue;
        tried++;
        for (Point *at = sample.points; at < sample.points + sample.count; at++)
            *at = (Point){at->x * col.x + at->y * row.x, at->x * col.y + at->y * row.y};
        Hull mapped = hull_into(sample.points, sample.count, sample.corners);
        Rectangle found = stretched_rectangle(&ours);
        Rectangle exact = hull_rectangle(mapped);
        CHECK(is_as_large(7 * stretched_diameter(&ours), hull_diameter(mapped, 2)));
        CHECK(is_as_large(7 * stretched_radius(&ours), hull_circle(mapped).radius));
        CHECK(is_as_large(49 * found.area, exact.area) &&
              is_as_large(7 * found.length, exact.length));
        CHECK(is_as_large(7 * found.width, exact.width) &&
              is_as_large(7 * found.least_width, exact.least_width));
    }
    CHECK(tried > TRIALS);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(hulls_are_strictly_convex_and_hold_their_points),
                                 TEST(grown_hulls_are_those_of_the_squares),
                                 TEST(diameters_are_the_largest_distance),
                                 TEST(rectangles_are_the_smallest),
                                 TEST(circles_are_the_smallest),
                                 TEST(stretched_hulls_have_the_exact_sizes),
                                 TEST(huge_coordinates_give_the_same_choices)};
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
