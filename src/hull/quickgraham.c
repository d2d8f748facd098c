/* Atwah and Baker's associative QuickGraham. For each queued edge, all cells drop their points
 * under it, a maximum finds the highest point left, and a broadcast makes that a candidate corner.
 *
 * The highest point leaves nothing above the new edge on its upper side, so only the one on its
 * lower side is queued. The queue thus holds one edge for each quarter, and a stage serves all
 * four, as the paper's several instruction streams would.
 *
 * The paper assumes that no three points are in line. Here the same maximum also looks past the
 * line of the last two candidates, so that further points on it need no stages. */
#include "hull/methods.h"

typedef struct {
    Point foot, head;      /* the queued edge */
    Point last_head;       /* or NOWHERE */
    PointArray candidates; /* from the top down, on the root */
} Stream;

/* Of the points beyond the edge. Either may be NOWHERE. */
typedef struct {
    Point highest;
    Point past_line; /* the highest outside the line, or else the lowest on it */
} Offer;

static bool is_outside_line(const Stream *stream, Point point)
{
    return is_beyond(stream->head, stream->last_head, point);
}

static bool is_on_line(const Stream *stream, Point point)
{
    return is_somewhere(stream->last_head) &&
           point_turn(stream->head, stream->last_head, point) == 0;
}

/* A chain comes nearest to the line's outside once, and then turns away. */
static Point look_past_line(const Stream *stream, const PointArray *chain)
{
    const Point *corners = chain->items;
    Point along = point_minus(stream->last_head, stream->head);
    size_t low = 0;
    for (size_t high = chain->count - 1; low < high;) {
        size_t middle = (low + high) / 2;
        if (point_cross(along, point_minus(corners[middle + 1], corners[middle])) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    if (!is_outside_line(stream, corners[low]))
        return is_on_line(stream, corners[low]) ? corners[low] : NOWHERE;
    for (size_t high = chain->count - 1; low < high;) {
        size_t middle = (low + high + 1) / 2;
        if (is_outside_line(stream, corners[middle]))
            low = middle;
        else
            high = middle - 1;
    }
    return corners[low];
}

/* Steps 6b to 6d on this rank, whose chain loses its dropped points. */
static Offer make_offer(const Stream *stream, PointArray *chain)
{
    while (chain->count && !is_beyond(stream->foot, stream->head, chain->items[chain->count - 1]))
        chain->count--;
    if (!chain->count)
        return (Offer){NOWHERE, NOWHERE};
    return (Offer){chain->items[chain->count - 1],
                   is_somewhere(stream->last_head) ? look_past_line(stream, chain) : NOWHERE};
}

static Point further_past_line(const Stream *stream, Point a, Point b)
{
    if (!is_somewhere(a) || !is_somewhere(b))
        return higher_of(a, b);
    bool a_is_outside = is_outside_line(stream, a);
    if (a_is_outside != is_outside_line(stream, b))
        return a_is_outside ? a : b;
    return a_is_outside ? higher_of(a, b) : righter_of(a, b);
}

static void keep_best_offers(void *into, const void *later, size_t size, void *streams)
{
    Offer *best = into;
    const Offer *other = later;
    for (size_t i = 0; i < size / sizeof(Offer); i++)
        best[i] = (Offer){
            higher_of(best[i].highest, other[i].highest),
            further_past_line((const Stream *)streams + i, best[i].past_line, other[i].past_line)};
}

/* Graham's step. The paper looks back by one candidate, which can leave a false corner. */
static void add_candidate(PointArray *candidates, Point point, Status *status)
{
    const Point *kept = candidates->items;
    while (candidates->count >= 2 &&
           !is_beyond(point, kept[candidates->count - 2], kept[candidates->count - 1]))
        candidates->count--;
    array_push(candidates, point, status);
}

static void advance(HullSearch *search, Stream *stream, Point head)
{
    stream->last_head = stream->head;
    stream->head = head;
    if (job_is_root(search->job))
        add_candidate(&stream->candidates, head, &search->job->status);
}

/* Returns whether any edge is still queued. */
static bool serve_edges(HullSearch *search, Stream streams[QUARTERS], Chains *own)
{
    Offer offers[QUARTERS];
    for (int quarter = 0; quarter < QUARTERS; quarter++)
        offers[quarter] = make_offer(&streams[quarter], &own->of[quarter]);
    if (!topo_allreduce(search->job->topo, offers, sizeof offers, keep_best_offers, streams))
        return false;
    search->stages++;
    bool queued = false;
    for (int quarter = 0; quarter < QUARTERS; quarter++) {
        Stream *stream = &streams[quarter];
        Offer best = offers[quarter];
        if (!is_somewhere(best.highest))
            continue;
        advance(search, stream, is_on_line(stream, best.highest) ? best.past_line : best.highest);
        queued = true;
    }
    return queued;
}

/* The root's stack of candidates is the quarter, in order. Quarters may share their ends. */
static void add_quarter(PointArray *hull, int quarter, const PointArray *candidates, Status *status)
{
    for (size_t i = 0; i < candidates->count; i++) {
        Point corner =
            quarter_mirror(quarter, candidates->items[quarter % 2 ? i : candidates->count - 1 - i]);
        if (!hull->count || !(point_equal(corner, hull->items[0]) ||
                              point_equal(corner, hull->items[hull->count - 1])))
            array_push(hull, corner, status);
    }
}

void find_by_quickgraham(HullSearch *search)
{
    Chains own = {0};
    search_own_chains(search, &own);
    Extremes ends = chains_extremes(&own);
    if (extremes_share(search->job->topo, &ends) && is_somewhere(ends.highest[0])) {
        Stream streams[QUARTERS];
        for (int quarter = 0; quarter < QUARTERS; quarter++) {
            streams[quarter] = (Stream){.foot = ends.rightmost[quarter], .head = NOWHERE};
            advance(search, &streams[quarter], ends.highest[quarter]);
        }
        while (serve_edges(search, streams, &own))
            continue;
        for (int quarter = 0; quarter < QUARTERS; quarter++) {
            Stream *stream = &streams[quarter];
            advance(search, stream, stream->foot);
            add_quarter(&search->hull, quarter, &stream->candidates, &search->job->status);
            array_free(&stream->candidates);
        }
    }
    chains_free(&own);
}
