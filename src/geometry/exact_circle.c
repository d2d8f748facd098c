#include "geometry/exact_circle.h"

#include "geometry/product.h"

/* The angle under which a point sees the chord: its cosine and sine, times one factor. */
typedef struct {
    Int128 dot, cross;
} ChordAngle;

static ChordAngle angle_at(ExactCircle circle, Point point)
{
    Point ahead = point_minus(circle.to, point);
    Point behind = point_minus(circle.from, point);
    return (ChordAngle){point_dot(ahead, behind), point_cross(ahead, behind)};
}

static Int128 magnitude(Int128 value)
{
    return value < 0 ? -value : value;
}

static Int128 squared_distance(Point a, Point b)
{
    return point_dot(point_minus(a, b), point_minus(a, b));
}

/* A diameter is the product of the sides over twice the triangle's area. Sets the squared sides,
 * and returns that divisor. */
static Int128 diameter_terms(ExactCircle circle, Int128 sides[3])
{
    bool is_on_chord = point_equal(circle.apex, circle.from);
    sides[0] = squared_distance(circle.from, circle.to);
    sides[1] = is_on_chord ? 1 : squared_distance(circle.from, circle.apex);
    sides[2] = is_on_chord ? 1 : squared_distance(circle.to, circle.apex);
    return is_on_chord ? 1 : magnitude(point_turn(circle.from, circle.to, circle.apex));
}

int circle_compare(ExactCircle a, ExactCircle b)
{
    Int128 left[PRODUCT_MOST_FACTORS];
    Int128 right[PRODUCT_MOST_FACTORS];
    right[3] = right[4] = diameter_terms(a, left);
    left[3] = left[4] = diameter_terms(b, right);
    return product_compare_many(left, right, PRODUCT_MOST_FACTORS);
}

/* The points of a circle see a chord under angles of one cotangent. */
bool circle_passes_through(ExactCircle circle, Point point)
{
    ChordAngle own = angle_at(circle, point);
    if (point_equal(circle.apex, circle.from))
        return own.dot == 0;
    ChordAngle apex = angle_at(circle, circle.apex);
    return COMPARE(own.dot, 0) * COMPARE(apex.cross, 0) ==
               COMPARE(apex.dot, 0) * COMPARE(own.cross, 0) &&
           product_compare((Product){magnitude(own.dot), magnitude(apex.cross), 1},
                           (Product){magnitude(apex.dot), magnitude(own.cross), 1}) == 0;
}
