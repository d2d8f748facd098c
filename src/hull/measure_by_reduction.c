/* Miller and Stout, Theorem 18: the corners move to a level with a node for each. A function of
 * pairs, reduced there, gives the diameter and the rectangles, and one of triples the circle.
 *
 * Corrected: the paper takes the largest circle through three corners, but that of an obtuse
 * triangle is too large. Such a triangle counts by its longest side alone. */
#include "hull/hull_measures.h"
#include "topo/function_reduction.h"

/* The triples of more would take a rank over a quarter of an hour. */
enum { MOST_CORNERS = 8192 };

/* How far the other corners lie from one, and along and across its edge, times the edge's length.
 */
typedef struct {
    Int128 ahead, behind, across;
    double distance; /* by norm_rank */
} CornerReach;

typedef struct {
    Uint128 twice_area; /* a sum that may wrap round on its way */
    double distance;
    EdgeRectangle rectangle; /* of no scale if there is none */
    Point origin, step;      /* of its edge */
    ExactCircle circle;
} BestMeasures;

static void keep_furthest(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    CornerReach *a = into;
    const CornerReach *b = later;
    *a = (CornerReach){MAX(a->ahead, b->ahead), MAX(a->behind, b->behind),
                       MAX(a->across, b->across), MAX(a->distance, b->distance)};
}

static void reach_of_pair(void *value, const void *a, const void *b, const void *cs, size_t count,
                          void *norm)
{
    (void)cs, (void)count;
    const NumberedCorner *corner = a;
    Point edge = point_minus(corner->next, corner->at);
    Point step = point_minus(((const NumberedCorner *)b)->at, corner->at);
    CornerReach reach = {point_dot(edge, step), -point_dot(edge, step), point_cross(edge, step),
                         norm_rank(step, *(const double *)norm)};
    keep_furthest(value, &reach, sizeof reach, NULL);
}

static void keep_larger_circle(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    if (circle_compare(*(const ExactCircle *)later, *(const ExactCircle *)into) > 0)
        *(ExactCircle *)into = *(const ExactCircle *)later;
}

static bool is_acute_at(Point corner, Point a, Point b)
{
    return point_dot(point_minus(a, corner), point_minus(b, corner)) > 0;
}

/* Each triple counts once, in the order of its numbers. */
static void circles_of_triples(void *value, const void *a, const void *b, const void *cs,
                               size_t count, void *user)
{
    const NumberedCorner *first = a;
    const NumberedCorner *second = b;
    const NumberedCorner *thirds = cs;
    if (first->number >= second->number)
        return;
    ExactCircle circle = {first->at, second->at, first->at};
    keep_larger_circle(value, &circle, sizeof circle, user);
    for (size_t i = 0; i < count; i++) {
        circle.apex = thirds[i].at;
        if (thirds[i].number > second->number && is_acute_at(circle.to, circle.from, circle.apex) &&
            is_acute_at(circle.from, circle.to, circle.apex) &&
            is_acute_at(circle.apex, circle.from, circle.to))
            keep_larger_circle(value, &circle, sizeof circle, user);
    }
}

static bool is_better_rectangle(const EdgeRectangle *a, const EdgeRectangle *b)
{
    if (!a->scale || !b->scale)
        return a->scale;
    return edge_rectangle_is_smaller(a, b) ||
           (a->edge < b->edge && !edge_rectangle_is_smaller(b, a));
}

static void keep_best(void *into, const void *later, size_t size, void *user)
{
    BestMeasures *best = into;
    const BestMeasures *other = later;
    best->twice_area += other->twice_area;
    best->distance = MAX(best->distance, other->distance);
    keep_larger_circle(&best->circle, &other->circle, size, user);
    if (is_better_rectangle(&other->rectangle, &best->rectangle)) {
        best->rectangle = other->rectangle;
        best->origin = other->origin;
        best->step = other->step;
    }
}

static BestMeasures measures_at(NumberedCorner corner, CornerReach reach, ExactCircle circle)
{
    Point step = point_minus(corner.next, corner.at);
    EdgeRectangle rectangle = {(size_t)corner.number, point_dot(step, step), -reach.behind,
                               reach.ahead + reach.behind, reach.across};
    return (BestMeasures){(Uint128)point_cross(corner.at, corner.next),
                          reach.distance,
                          rectangle,
                          corner.at,
                          step,
                          circle};
}

static BestMeasures reduce_on_level(Topology *topo, const NumberedCorners *corners, int64_t total,
                                    double norm)
{
    ItemLevel level =
        topo_write_to_level(topo, corners->items, corners->count, sizeof(NumberedCorner), total);
    Buffer reaches = {0};
    Buffer circles = {0};
    topo_reduce_function(
        &level, &(ReducedFunction){sizeof(CornerReach), false, reach_of_pair, keep_furthest, &norm},
        &reaches);
    topo_reduce_function(
        &level,
        &(ReducedFunction){sizeof(ExactCircle), true, circles_of_triples, keep_larger_circle, NULL},
        &circles);
    BestMeasures best = {0};
    for (size_t i = 0; i < circles.count / sizeof(ExactCircle) && status_ok(topo->status); i++) {
        BestMeasures own = measures_at(((const NumberedCorner *)level.items.items)[i],
                                       ((const CornerReach *)reaches.items)[i],
                                       ((const ExactCircle *)circles.items)[i]);
        keep_best(&best, &own, sizeof own, NULL);
    }
    topo_allreduce(topo, &best, sizeof best, keep_best, NULL);
    array_free(&level.items);
    array_free(&reaches);
    array_free(&circles);
    return best;
}

bool measure_by_reduction(const PointSet *set, const NumberedCorners *corners, int64_t total,
                          double norm, SetMeasures *measures)
{
    Topology *topo = set->job->topo;
    if (total > MOST_CORNERS)
        return status_fail(topo->status,
                           "%s: the hull has %lld corners, but a reduction tries all triples and "
                           "takes at most %d; measure by the owner",
                           set->name, (long long)total, MOST_CORNERS);
    BestMeasures best = reduce_on_level(topo, corners, total, norm);

    NumberedCorners own_contacts = {0};
    PointArray contacts = {0};
    for (size_t i = 0; i < corners->count && status_ok(topo->status); i++)
        if (total == 1 || circle_passes_through(best.circle, corners->items[i].at))
            array_push(&own_contacts, corners->items[i], topo->status);
    corners_gather(topo, &own_contacts, &contacts);
    bool has_result = contacts.count && status_ok(topo->status);
    if (has_result)
        *measures = measures_for_user(
            set, (LatticeMeasures){(Int128)best.twice_area, norm_of_rank(best.distance, norm),
                                   total == 1
                                       ? hull_rectangle(hull_view(&contacts))
                                       : rectangle_on_edge(best.origin, best.step, &best.rectangle),
                                   hull_view(&contacts)});
    array_free(&own_contacts);
    array_free(&contacts);
    return has_result;
}
