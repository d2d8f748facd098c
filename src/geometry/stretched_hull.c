#include "geometry/stretched_hull.h"

#include <math.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { MOST_OFFSET = 32, MOST_SLENDERNESS = 16 };

/* Areas that differ by less are equal. */
static const double tie = 1 + 1e-12;

typedef double Pair
    __attribute__((vector_size(2 * sizeof(double)), aligned(sizeof(double)), may_alias));

static inline Pair pair_at(const double *at)
{
    return (Pair){at[0], at[1]};
}

static inline Pair larger(Pair a, Pair b)
{
#ifdef __SSE2__
    return _mm_max_pd(a, b);
#else
    return (Pair){fmax(a[0], b[0]), fmax(a[1], b[1])};
#endif
}

bool stretched_hull_make(StretchedHull *stretched, Hull hull, Spot col, Spot row)
{
    double area = col.x * row.y - col.y * row.x;
    double size = col.x * col.x + col.y * col.y + row.x * row.x + row.y * row.y;
    if (hull.count < 3 || hull.count > STRETCHED_CORNERS || !(MOST_SLENDERNESS * fabs(area) > size))
        return false;
    double turn = copysign(1, area); /* a mirror image has the same sizes, and keeps the order */
    uint64_t reach = 0;
    for (size_t i = 0; i < hull.count; i++) {
        Point offset = point_minus(hull.corners[i], hull.corners[0]);
        reach |= (uint64_t)(offset.x + MOST_OFFSET) | (uint64_t)(offset.y + MOST_OFFSET);
        stretched->x[i] = (double)offset.x * col.x + (double)offset.y * row.x;
        stretched->y[i] = turn * ((double)offset.x * col.y + (double)offset.y * row.y);
    }
    stretched->count = hull.count;
    for (size_t i = 0; i < 2; i++) {
        stretched->x[hull.count + i] = stretched->x[i];
        stretched->y[hull.count + i] = stretched->y[i];
    }
    return reach < 2 * MOST_OFFSET;
}

double stretched_diameter(const StretchedHull *hull)
{
    Pair most = {0};
    for (size_t pair = 0; pair < hull->count; pair += 2)
        for (size_t i = 0; i < hull->count; i++) {
            Pair dx = pair_at(hull->x + pair) - hull->x[i];
            Pair dy = pair_at(hull->y + pair) - hull->y[i];
            most = larger(most, dx * dx + dy * dy);
        }
    return sqrt(MAX(most[0], most[1]));
}

Rectangle stretched_rectangle(const StretchedHull *hull)
{
    double lengths[STRETCHED_CORNERS];
    double areas[STRETCHED_CORNERS];
    Pair least_area = {-INFINITY, -INFINITY}; /* both are negated */
    Pair least_width = least_area;
    for (size_t pair = 0; pair < hull->count; pair += 2) {
        Pair x = pair_at(hull->x + pair);
        Pair y = pair_at(hull->y + pair);
        Pair dx = pair_at(hull->x + pair + 1) - x;
        Pair dy = pair_at(hull->y + pair + 1) - y;
        Pair front = {0}, back = {0}, top = {0};
        for (size_t i = 1; i < hull->count; i++) {
            Pair forward = dx * hull->x[i] + dy * hull->y[i];
            front = larger(front, forward);
            back = larger(back, -forward);
            top = larger(top, dx * hull->y[i] - dy * hull->x[i]);
        }
        Pair scale = 1 / (dx * dx + dy * dy);
        Pair along = front + back;
        Pair across = top - (dx * y - dy * x);
        *(Pair *)(lengths + pair) = larger(along * along, across * across) * scale;
        *(Pair *)(areas + pair) = along * across * scale;
        least_area = larger(least_area, -along * across * scale);
        least_width = larger(least_width, -across * across * scale);
    }
    double area = -MAX(least_area[0], least_area[1]);
    double length = INFINITY;
    for (size_t i = 0; i < hull->count; i++) {
        double own = lengths[i] * (double[]){1, INFINITY}[areas[i] > area * tie];
        length = MIN(length, own);
    }
    length = sqrt(length);
    return (Rectangle){area, length, MIN(area / length, length),
                       .least_width = sqrt(-MAX(least_width[0], least_width[1]))};
}

static inline double dot_at(const StretchedHull *hull, size_t apex, size_t a, size_t b)
{
    return (hull->x[a] - hull->x[apex]) * (hull->x[b] - hull->x[apex]) +
           (hull->y[a] - hull->y[apex]) * (hull->y[b] - hull->y[apex]);
}

/* Chrystal's method, as in enclose.c. */
double stretched_radius(const StretchedHull *hull)
{
    const double *x = hull->x;
    const double *y = hull->y;
    for (size_t from = 0, to = hull->count - 1;;) {
        size_t apex = from;
        double most = 0;
        for (size_t i = from + 1; i < to; i++) {
            double cross = (x[to] - x[i]) * (y[from] - y[i]) - (y[to] - y[i]) * (x[from] - x[i]);
            double cotangent = dot_at(hull, i, from, to) / cross;
            apex += (i - apex) & -(size_t)(cotangent > most);
            most = MAX(most, cotangent);
        }
        if (dot_at(hull, from, apex, to) < 0)
            from = apex;
        else if (dot_at(hull, to, apex, from) < 0)
            to = apex;
        else
            return sqrt(dot_at(hull, from, to, to) * (1 + most * most)) / 2;
    }
}
