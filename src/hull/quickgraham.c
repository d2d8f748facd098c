/* Atwah and Baker's associative QuickGraham. For each queued edge, all cells drop their points
 * under it, a maximum finds the highest point left, and a broadcast makes that a candidate corner.
 *
 * The highest point leaves nothing above the new edge on its upper side, so only the one on its
 * lower side is queued. The queue thus holds one edge for each quarter, and a stage serves all
 * four, as the paper's several instruction streams would. */
#include "hull/methods.h"

typedef struct {
    Point foot, head;      /* the queued edge */
    size_t dropped;        /* of this rank's rim, from the top */
    PointArray candidates; /* from the top down, on the root */
} Stream;

static Point from_the_top(const PointArray *rim, int quarter, size_t i)
{
    return quarter_mirror(quarter, rim->items[quarter_is_upper(quarter) ? rim->count - 1 - i : i]);
}

/* Steps 6b to 6d on this rank. Of two at one height, the outer is offered. */
static Point highest_beyond_edge(Stream *stream, const PointArray *rim, int quarter)
{
    for (; stream->dropped < rim->count; stream->dropped++) {
        Point point = from_the_top(rim, quarter, stream->dropped);
        if (is_beyond(stream->foot, stream->head, point))
            return higher_of(point,
                             from_the_top(rim, quarter, MIN(stream->dropped + 1, rim->count - 1)));
    }
    return NOWHERE;
}

static void keep_highest(void *into, const void *later, size_t size, void *user)
{
    (void)user;
    for (size_t i = 0; i < size / sizeof(Point); i++)
        ((Point *)into)[i] = higher_of(((Point *)into)[i], ((const Point *)later)[i]);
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
    stream->head = head;
    if (job_is_root(search->job))
        add_candidate(&stream->candidates, head, &search->job->status);
}

/* Returns whether any edge is still queued. */
static bool serve_edges(HullSearch *search, Stream streams[QUARTERS], const PointArray *rim)
{
    Point found[QUARTERS];
    for (int quarter = 0; quarter < QUARTERS; quarter++)
        found[quarter] = highest_beyond_edge(&streams[quarter], rim, quarter);
    if (!topo_allreduce(search->job->topo, found, sizeof found, keep_highest, NULL))
        return false;
    search->stages++;
    bool queued = false;
    for (int quarter = 0; quarter < QUARTERS; quarter++)
        if (is_somewhere(found[quarter])) {
            advance(search, &streams[quarter], found[quarter]);
            queued = true;
        }
    return queued;
}

void find_by_quickgraham(HullSearch *search)
{
    PointArray rim = {0};
    point_set_rim(search->set, &rim);
    Extremes ends = extremes_of(rim.items, rim.count);
    if (extremes_share(search->job->topo, &ends) && is_somewhere(ends.highest[0])) {
        Stream streams[QUARTERS] = {0};
        for (int quarter = 0; quarter < QUARTERS; quarter++) {
            streams[quarter].foot = ends.rightmost[quarter];
            advance(search, &streams[quarter], ends.highest[quarter]);
        }
        while (serve_edges(search, streams, &rim))
            continue;
        for (int quarter = 0; quarter < QUARTERS; quarter++) {
            Stream *stream = &streams[quarter];
            advance(search, stream, stream->foot);
            for (size_t i = 0; i < stream->candidates.count; i++)
                marks_add(&search->marks, quarter, stream->candidates.items[i],
                          &search->job->status);
            array_free(&stream->candidates);
        }
    }
    array_free(&rim);
}
