/* Miller and Stout, Corollary 17: two sets are separable if their hulls are disjoint. The paper
 * looks for a lattice point in both hulls, but hulls can cross without one. Here the ranks search
 * for the hulls' nearest points, in the manner of Gilbert, Johnson and Keerthi. Each step is one
 * reduction of two points: the corners that face each other along the best direction so far. */
#include "hull/widest_gap.h"

#include "geometry/product.h"
#include "hull/quarters.h"

/* Four along the axes, and for each hull the two edges at its nearest corner. */
enum { AXIS_NORMALS = 4, NORMALS = 8 };

/* A corner of each set. */
typedef struct {
    Point of[2];
} CornerPair;

/* The segment between the differences of two pairs, and its point that is nearest to the origin. */
typedef struct {
    CornerPair ends[2];
    Point direction;     /* of that point; zero if it is the origin */
    Int128 reach, scale; /* its distance is reach over the root of scale */
} Approach;

static Point opposite(Point step)
{
    return (Point){-step.x, -step.y};
}

static Point difference(CornerPair pair)
{
    return point_minus(pair.of[1], pair.of[0]);
}

static Point further_of(Point direction, Point a, Point b)
{
    if (!is_somewhere(a) || !is_somewhere(b))
        return higher_of(a, b);
    Int128 lead = point_dot(direction, point_minus(a, b));
    return lead ? (lead > 0 ? a : b) : higher_of(a, b);
}

static CornerPair own_facing_corners(const Hull own[2], Point direction)
{
    CornerPair pair = {{NOWHERE, NOWHERE}};
    for (int set = 0; set < 2; set++)
        for (size_t i = 0; i < own[set].count; i++)
            pair.of[set] = further_of(set ? opposite(direction) : direction, pair.of[set],
                                      own[set].corners[i]);
    return pair;
}

static void keep_facing(void *into, const void *later, size_t size, void *user)
{
    const Point *directions = user;
    CornerPair *best = into;
    const CornerPair *other = later;
    for (size_t i = 0; i < size / sizeof *best; i++)
        best[i] =
            (CornerPair){{further_of(directions[i], best[i].of[0], other[i].of[0]),
                          further_of(opposite(directions[i]), best[i].of[1], other[i].of[1])}};
}

/* For each direction, the first set's last corner and the second set's first. */
static bool find_facing_corners(Topology *topo, const Hull own[2], Point *directions, size_t count,
                                CornerPair *pairs)
{
    for (size_t i = 0; i < count; i++)
        pairs[i] = own_facing_corners(own, directions[i]);
    return topo_allreduce(topo, pairs, count * sizeof *pairs, keep_facing, directions);
}

static Approach approach_between(CornerPair a, CornerPair b)
{
    Point from = difference(a);
    Point to = difference(b);
    Point along = point_minus(to, from);
    if (point_dot(from, along) >= 0)
        return (Approach){{a, a}, from, point_dot(from, from), point_dot(from, from)};
    if (point_dot(to, along) <= 0)
        return (Approach){{b, b}, to, point_dot(to, to), point_dot(to, to)};
    int side = COMPARE(point_cross(along, from), 0);
    Point normal = {-side * along.y, side * along.x};
    return (Approach){{a, b}, normal, point_dot(normal, from), point_dot(along, along)};
}

static Approach nearer_of(Approach a, Approach b)
{
    if (!a.reach || !b.reach)
        return a.reach ? b : a;
    int order =
        product_compare((Product){a.reach, a.reach, b.scale}, (Product){b.reach, b.reach, a.scale});
    return order <= 0 ? a : b;
}

static bool surround_origin(Point a, Point b, Point c)
{
    int turn = COMPARE(point_cross(a, b), 0);
    return turn && COMPARE(point_cross(b, c), 0) == turn && COMPARE(point_cross(c, a), 0) == turn;
}

/* The hulls are apart if that of all differences misses the origin. Then `nearest` becomes two
 * corners on the edges, or at the corners, where they come closest. */
static bool are_apart(Topology *topo, const Hull own[2], CornerPair *nearest)
{
    CornerPair found;
    if (!find_facing_corners(topo, own, &(Point){1, 0}, 1, &found))
        return false;
    Approach best = approach_between(found, found);
    while (best.reach && find_facing_corners(topo, own, &best.direction, 1, &found)) {
        Point step = difference(found);
        *nearest = best.ends[0];
        if (point_dot(best.direction, step) >= best.reach)
            return true;
        if (surround_origin(difference(best.ends[0]), difference(best.ends[1]), step))
            return false;
        best =
            nearer_of(approach_between(best.ends[0], found), approach_between(best.ends[1], found));
    }
    return false;
}

/* Of two points, the likelier to follow a corner (`way` is 1), or to precede it (-1). */
static Point better_neighbour(Point corner, int way, Point a, Point b)
{
    if (!is_somewhere(a) || !is_somewhere(b))
        return higher_of(a, b);
    Int128 turn = way * point_turn(corner, a, b);
    return turn ? (turn > 0 ? a : b) : further_of(point_minus(a, corner), a, b);
}

/* They are the two before the corners, and then the two after. */
static void keep_neighbours(void *into, const void *later, size_t size, void *corners)
{
    (void)size;
    CornerPair *best = into;
    const CornerPair *other = later;
    for (int side = 0; side < 2; side++)
        for (int set = 0; set < 2; set++)
            best[side].of[set] =
                better_neighbour(((const CornerPair *)corners)->of[set], 2 * side - 1,
                                 best[side].of[set], other[side].of[set]);
}

static bool find_neighbours(Topology *topo, const Hull own[2], CornerPair corners,
                            CornerPair neighbours[2])
{
    neighbours[0] = neighbours[1] = (CornerPair){{NOWHERE, NOWHERE}};
    for (int set = 0; set < 2; set++)
        for (size_t i = 0; i < own[set].count; i++) {
            Point point = own[set].corners[i];
            for (int side = 0; side < 2 && !point_equal(point, corners.of[set]); side++)
                neighbours[side].of[set] = better_neighbour(corners.of[set], 2 * side - 1,
                                                            neighbours[side].of[set], point);
        }
    return topo_allreduce(topo, neighbours, 2 * sizeof *neighbours, keep_neighbours, &corners);
}

/* The outward normals of a corner's edges, in the order of a hull's edges. A lone point has none.
 */
static void normals_at(Point before, Point corner, Point after, Point normals[2])
{
    if (!is_somewhere(before))
        return;
    bool starts_hull = point_precedes(corner, before) && point_precedes(corner, after);
    normals[starts_hull] = (Point){corner.y - before.y, before.x - corner.x};
    normals[!starts_hull] = (Point){after.y - corner.y, corner.x - after.x};
}

static void keep_wider(Gap *widest, Gap gap)
{
    int64_t width = gap.high - gap.low;
    int64_t best = widest->high - widest->low;
    if (width > 0 &&
        (best == 0 ||
         product_compare((Product){width, width, point_dot(widest->normal, widest->normal)},
                         (Product){best, best, point_dot(gap.normal, gap.normal)}) > 0))
        *widest = gap;
}

/* A gap narrows as it turns away from the direction between the nearest points, so of all edges
 * only those at the nearest corners can give the widest. */
Gap widest_gap(Topology *topo, const Hull own[2])
{
    Gap widest = {0};
    CornerPair nearest;
    CornerPair neighbours[2];
    if (!are_apart(topo, own, &nearest) || !find_neighbours(topo, own, nearest, neighbours))
        return widest;
    Point normals[NORMALS] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    for (int set = 0; set < 2; set++)
        normals_at(neighbours[0].of[set], nearest.of[set], neighbours[1].of[set],
                   &normals[AXIS_NORMALS + 2 * set]);
    for (int i = AXIS_NORMALS + 2; i < NORMALS; i++) /* from the first set to the second */
        normals[i] = opposite(normals[i]);
    CornerPair facing[NORMALS];
    if (find_facing_corners(topo, own, normals, NORMALS, facing))
        for (int i = 0; i < NORMALS; i++)
            keep_wider(&widest, (Gap){normals[i], (int64_t)point_dot(normals[i], facing[i].of[0]),
                                      (int64_t)point_dot(normals[i], facing[i].of[1])});
    return widest;
}
