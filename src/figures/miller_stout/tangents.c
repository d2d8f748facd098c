#include "figures/miller_stout/tangents.h"

static int64_t along(int heading, PixelCorner corner)
{
    int64_t coordinate = heading % 2 ? corner.y : corner.x;
    return heading % 4 < 2 ? coordinate : -coordinate;
}

/* Whether `a` is a better start (0) or end (1) than `b` for the side with this heading. */
static bool is_more_extreme(PixelCorner a, PixelCorner b, int heading, int end)
{
    int64_t inwards = along(heading + 1, a) - along(heading + 1, b);
    int64_t onwards = along(heading, a) - along(heading, b);
    return inwards ? inwards < 0 : end ? onwards > 0 : onwards < 0;
}

HullSummary summary_of_hull(Hull hull)
{
    HullSummary summary = {.count = (uint32_t)hull.count};
    for (uint32_t i = 0; i < summary.count; i++) {
        IndexedCorner corner = {corner_at(hull.corners[i]), i};
        for (int heading = 0; heading < 4; heading++)
            for (int end = 0; end < 2; end++)
                if (!i || is_more_extreme(corner.at, summary.sides[heading][end].at, heading, end))
                    summary.sides[heading][end] = corner;
    }
    return summary;
}

/* A range of one edge has it in its ends, and one of a single corner takes that for both. */
static void forget_edge(CornerRange *range)
{
    range->has_edge = range->high.number - range->low.number <= 1;
    range->edge[0] = range->low.at;
    range->edge[1] = range->high.at;
}

/* The edges that advance along the heading. */
static CornerRange range_along(const HullSummary *hull, int heading)
{
    CornerRange range = {.low = hull->sides[(heading + 3) % 4][1],
                         .high = hull->sides[(heading + 1) % 4][0],
                         .count = hull->count};
    if (range.high.number < range.low.number)
        range.high.number += hull->count;
    forget_edge(&range);
    return range;
}

TangentSearch tangent_begin(const HullSummary *from, const HullSummary *to, int heading)
{
    CornerRange leaving = range_along(from, heading);
    return (TangentSearch){
        heading, along(heading, leaving.high.at), {leaving, range_along(to, heading)}};
}

static void keep_half(CornerRange *range, bool later)
{
    uint32_t middle = (range->low.number + range->high.number) / 2;
    if (later)
        range->low = (IndexedCorner){range->edge[1], middle + 1};
    else
        range->high = (IndexedCorner){range->edge[0], middle};
    forget_edge(range);
}

static bool is_found(const CornerRange *range)
{
    return range->low.number == range->high.number;
}

/* Whether the line of an edge fails to pass outside the other's ends, so that it is no edge of the
 * joined hull. */
static bool cuts(const CornerRange *range, const CornerRange *other)
{
    Point from = corner_point(range->edge[0]);
    Point to = corner_point(range->edge[1]);
    return !is_found(range) && (point_turn(from, to, corner_point(other->edge[0])) <= 0 ||
                                point_turn(from, to, corner_point(other->edge[1])) <= 0);
}

/* Of two edges that pass outside each other, one passes outside all of the other hull. It is the
 * first if their lines cross on its side of the divide: Overmars and van Leeuwen's test. */
static bool first_clears_all(const TangentSearch *search)
{
    const PixelCorner *a = search->ends[0].edge;
    const PixelCorner *b = search->ends[1].edge;
    Point step_a = point_minus(corner_point(a[1]), corner_point(a[0]));
    Point step_b = point_minus(corner_point(b[1]), corner_point(b[0]));
    Point gap = point_minus(corner_point(b[0]), corner_point(a[0]));
    int64_t start = along(search->heading, a[0]);
    return (along(search->heading, a[1]) - start) * point_cross(gap, step_b) <=
           (search->divide - start) * point_cross(step_a, step_b);
}

bool tangent_narrow(TangentSearch *search)
{
    CornerRange *a = &search->ends[0];
    CornerRange *b = &search->ends[1];
    while (a->has_edge && b->has_edge) {
        if (is_found(a) && is_found(b))
            return true;
        bool a_cuts = cuts(a, b);
        bool b_cuts = cuts(b, a);
        if (a_cuts)
            keep_half(a, false);
        if (b_cuts)
            keep_half(b, true);
        if (a_cuts || b_cuts)
            continue;
        if (is_found(b) || (!is_found(a) && first_clears_all(search)))
            keep_half(a, true);
        else
            keep_half(b, false);
    }
    return false;
}

KeptArc arc_between(const TangentSearch *meeting, const TangentSearch *leaving)
{
    KeptArc arc = {meeting->ends[1].low, leaving->ends[0].low, .count = leaving->ends[0].count};
    arc.first.number %= arc.count;
    arc.last.number %= arc.count;
    arc.length = (arc.last.number + arc.count - arc.first.number) % arc.count + 1;
    return arc;
}

HullSummary summary_of_both(const HullSummary halves[2], const KeptArc *arcs)
{
    HullSummary both = {.count = arcs ? arcs[0].length + arcs[1].length : 0};
    for (int heading = 0; heading < 4; heading++)
        for (int end = 0; end < 2; end++) {
            int half = is_more_extreme(halves[1].sides[heading][end].at,
                                       halves[0].sides[heading][end].at, heading, end);
            IndexedCorner corner = halves[half].sides[heading][end];
            if (arcs)
                corner.number =
                    (half ? arcs[0].length : 0) +
                    (corner.number + arcs[half].count - arcs[half].first.number) % arcs[half].count;
            both.sides[heading][end] = corner;
        }
    return both;
}
