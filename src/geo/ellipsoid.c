#include "geo/ellipsoid.h"

#include <math.h>

typedef struct {
    double sin, cos;
} Angle;

/* For at most 90 degrees either way. Taylor's series, which up to 45 degrees ends below 1e-17. */
static Angle angle_of(double degrees)
{
    static const double steps[][2] = {
        {1.0 / (16 * 17), 1.0 / (15 * 16)}, {1.0 / (14 * 15), 1.0 / (13 * 14)},
        {1.0 / (12 * 13), 1.0 / (11 * 12)}, {1.0 / (10 * 11), 1.0 / (9 * 10)},
        {1.0 / (8 * 9), 1.0 / (7 * 8)},     {1.0 / (6 * 7), 1.0 / (5 * 6)},
        {1.0 / (4 * 5), 1.0 / (3 * 4)},     {1.0 / (2 * 3), 1.0 / 2}};
    double size = fabs(degrees);
    double x = (size > 45 ? 90 - size : size) * RADIANS_PER_DEGREE;
    Angle near = {1, 1};
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        near = (Angle){1 - x * x * steps[i][0] * near.sin, 1 - x * x * steps[i][1] * near.cos};
    near.sin *= x;
    return size > 45 ? (Angle){copysign(near.cos, degrees), near.sin}
                     : (Angle){copysign(near.sin, degrees), near.cos};
}

/* atanh(x) / x, from the square of x. */
static double atanh_ratio(double square)
{
    double sum = 1;
    double power = square;
    for (int n = 3; power > 1e-18; n += 2) {
        sum += power / n;
        power *= square;
    }
    return sum;
}

Ellipsoid ellipsoid_make(double radius, double inverse_flattening)
{
    double flattening = inverse_flattening != 0 ? 1 / inverse_flattening : 0;
    return (Ellipsoid){radius, flattening * (2 - flattening)};
}

Spot ellipsoid_degree(Ellipsoid ellipsoid, double latitude)
{
    Angle angle = angle_of(latitude_clamp(latitude));
    double w = 1 - ellipsoid.e2 * angle.sin * angle.sin;
    double across = ellipsoid.radius * RADIANS_PER_DEGREE / sqrt(w);
    return (Spot){across * angle.cos, across * (1 - ellipsoid.e2) / w};
}

Spot ellipsoid_section(Ellipsoid ellipsoid, double latitude)
{
    Angle angle = angle_of(latitude_clamp(latitude));
    double normal = ellipsoid.radius / sqrt(1 - ellipsoid.e2 * angle.sin * angle.sin);
    return (Spot){normal * angle.cos, normal * (1 - ellipsoid.e2) * angle.sin};
}

/* A rise that stays off the poles keeps all its digits. */
static double rise_within_poles(double latitude, double rise)
{
    return fabs(latitude) <= 90 && fabs(latitude + rise) <= 90
               ? rise
               : latitude_clamp(latitude + rise) - latitude_clamp(latitude);
}

/* From the equator to the latitude of sine s, the area for each radian of longitude is
 * b^2 (s / (1 - e^2 s^2) + atanh(e s) / e) / 2. The difference of two is taken in closed form. */
double ellipsoid_strip(Ellipsoid ellipsoid, double latitude, double rise)
{
    double e2 = ellipsoid.e2;
    Angle half = angle_of(rise_within_poles(latitude, rise) / 2);
    Angle middle = angle_of((latitude_clamp(latitude) + latitude_clamp(latitude + rise)) / 2);
    double gap = 2 * middle.cos * half.sin;
    double low = middle.sin * half.cos - gap / 2;
    double high = low + gap;
    double rational = gap * (1 + e2 * low * high) / ((1 - e2 * low * low) * (1 - e2 * high * high));
    double x = gap / (1 - e2 * low * high);
    return ellipsoid.radius * ellipsoid.radius * (1 - e2) / 2 * RADIANS_PER_DEGREE *
           (rational + x * atanh_ratio(e2 * x * x));
}

/* Gauss and Legendre's rule of three points, on pieces of at most two degrees, where its error is
 * below that of rounding. */
enum { NODES = 3 };

typedef struct {
    double at, weight; /* on the interval from 0 to 1 */
} QuadratureNode;

static int node_count(double rise)
{
    return NODES * (1 + (int)MIN(fabs(rise) / 2, 180));
}

static QuadratureNode node_at(int i, int count)
{
    static const QuadratureNode rule[NODES] = {
        {0.1127016653792583, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8872983346207417, 5.0 / 18}};
    int piece = i / NODES;
    double width = (double)NODES / count;
    return (QuadratureNode){(piece + rule[i % NODES].at) * width, rule[i % NODES].weight * width};
}

double ellipsoid_line(Ellipsoid ellipsoid, double latitude, Spot step)
{
    double rise = rise_within_poles(latitude, step.y);
    double sum = 0;
    for (int i = 0, count = node_count(rise); i < count; i++) {
        QuadratureNode node = node_at(i, count);
        Spot degree = ellipsoid_degree(ellipsoid, latitude_clamp(latitude) + node.at * rise);
        Spot metres = {degree.x * step.x, degree.y * rise};
        sum += node.weight * sqrt(metres.x * metres.x + metres.y * metres.y);
    }
    return sum;
}

double ellipsoid_under_line(Ellipsoid ellipsoid, double base, double rise, Spot step)
{
    double sum = 0;
    for (int i = 0, count = step.x != 0 ? node_count(step.y) : 0; i < count; i++) {
        QuadratureNode node = node_at(i, count);
        sum += node.weight * ellipsoid_strip(ellipsoid, base, rise + node.at * step.y);
    }
    return sum * step.x;
}

/* Metres from the centre: towards longitude 0, towards 90 east, and towards the north pole. */
static void to_space(Ellipsoid ellipsoid, Spot lonlat, double xyz[3])
{
    Angle latitude = angle_of(latitude_clamp(lonlat.y));
    Angle half = angle_of(remainder(lonlat.x, 360) / 2);
    double across = ellipsoid.radius / sqrt(1 - ellipsoid.e2 * latitude.sin * latitude.sin);
    xyz[0] = across * latitude.cos * (half.cos * half.cos - half.sin * half.sin);
    xyz[1] = across * latitude.cos * 2 * half.sin * half.cos;
    xyz[2] = across * (1 - ellipsoid.e2) * latitude.sin;
}

double ellipsoid_parallelogram(Ellipsoid ellipsoid, const Spot lonlats[3])
{
    double space[3][3];
    for (int i = 0; i < 3; i++)
        to_space(ellipsoid, lonlats[i], space[i]);
    double uu = 0;
    double uv = 0;
    double vv = 0;
    for (int axis = 0; axis < 3; axis++) {
        double u = space[1][axis] - space[0][axis];
        double v = space[2][axis] - space[0][axis];
        uu += u * u;
        uv += u * v;
        vv += v * v;
    }
    return sqrt(uu * vv - uv * uv);
}
