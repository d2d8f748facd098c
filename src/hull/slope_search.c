/* Miller and Stout, Theorem 12: a search over slopes, top down.
 *
 * An interval is two known corners and the slopes between them. In each stage, the rank that is
 * responsible for it sends it down to the subtrees that could hold a corner in it. They answer for
 * log n slopes at once, and the answers cut it into smaller intervals. An interval that concerns a
 * single child is handed over to that child for good. */
#include "hull/methods.h"
#include "hull/slope.h"

enum { MOST_PIECES = 128 }; /* log2 of the square of the widest span, rounded up */

typedef struct {
    Point from, to;
    Int128 low, high; /* the headings at which those were met */
    int32_t quarter;
    int32_t is_handed_over;
} Interval;

typedef ARRAY(Interval) Intervals;

/* The ends of what a line meets first. */
typedef struct {
    Point lower, upper;
} SlopeContact;

/* To one interval. Only its first `count` contacts travel: none, if nothing lies beyond it. */
typedef struct {
    int64_t count;
    SlopeContact contacts[MOST_PIECES];
} SlopeAnswer;

typedef struct {
    HullSearch *search;
    Topology *topo;
    Int128 scale;
    int pieces;
    Chains chains;
    Subtree parts[TOPO_MOST_LINKS + 1];
    Intervals own;   /* that this rank is responsible for */
    Intervals asked; /* by its parent, then its own: all that it answers in this stage */
    Buffer message, replies[TOPO_MOST_LINKS];
    size_t read[TOPO_MOST_LINKS]; /* of each reply */
} SlopeSearch;

static Int128 stride_of(const SlopeSearch *state, const Interval *interval)
{
    return (interval->high - interval->low + state->pieces - 1) / state->pieces;
}

static size_t answer_size(const SlopeAnswer *answer)
{
    return offsetof(SlopeAnswer, contacts) + (size_t)answer->count * sizeof(SlopeContact);
}

/* Whether the box around a part's points reaches beyond the interval's chord. */
static bool concerns(const SlopeSearch *state, int part, const Interval *interval)
{
    const Extremes *ends = &state->parts[part].extremes;
    Point corner = {MIN(ends->rightmost[interval->quarter].x, interval->from.x),
                    MIN(ends->highest[interval->quarter].y, interval->to.y)};
    return is_somewhere(corner) && is_beyond(interval->from, interval->to, corner);
}

static SlopeContact touch_chain(const PointArray *chain, Normal normal)
{
    const Point *corners = chain->items;
    size_t low = 0;
    for (size_t high = chain->count - 1; low < high;) {
        size_t middle = (low + high) / 2;
        if (normal_compare(normal, corners[middle + 1], corners[middle]) > 0)
            low = middle + 1;
        else
            high = middle;
    }
    bool tie = low + 1 < chain->count && !normal_compare(normal, corners[low + 1], corners[low]);
    return (SlopeContact){corners[low], corners[low + tie]};
}

static bool block_reaches_beyond(const SlopeSearch *state, const Interval *interval)
{
    const PointArray *chain = &state->chains.of[interval->quarter];
    Normal outwards = {interval->to.y - interval->from.y, interval->from.x - interval->to.x};
    return chain->count &&
           is_beyond(interval->from, interval->to, touch_chain(chain, outwards).lower);
}

static SlopeContact first_met(Normal normal, SlopeContact a, SlopeContact b)
{
    int order = normal_compare(normal, a.lower, b.lower);
    if (order)
        return order > 0 ? a : b;
    return (SlopeContact){righter_of(a.lower, b.lower), higher_of(a.upper, b.upper)};
}

/* Folds a child's contacts into the answer, or this block's if they are NULL. */
static void improve(const SlopeSearch *state, const Interval *interval,
                    const SlopeContact *contacts, SlopeAnswer *answer)
{
    Int128 stride = stride_of(state, interval);
    int64_t count = 0;
    for (Int128 at = interval->low + stride; at < interval->high; at += stride, count++) {
        Normal normal = normal_at(state->scale, at);
        SlopeContact *best = &answer->contacts[count];
        if (answer->count == 0)
            *best = first_met(normal, (SlopeContact){interval->from, interval->from},
                              (SlopeContact){interval->to, interval->to});
        *best = first_met(normal, *best,
                          contacts ? contacts[count]
                                   : touch_chain(&state->chains.of[interval->quarter], normal));
    }
    answer->count = count;
}

static void compose_answer(SlopeSearch *state, const Interval *interval, SlopeAnswer *answer)
{
    answer->count = 0;
    if (block_reaches_beyond(state, interval))
        improve(state, interval, NULL, answer);
    for (int child = 0; child < state->topo->child_count; child++) {
        if (!concerns(state, child + 1, interval))
            continue;
        const uint8_t *reply = state->replies[child].items + state->read[child];
        int64_t count = *(const int64_t *)reply;
        if (count)
            improve(state, interval,
                    (const SlopeContact *)(reply + offsetof(SlopeAnswer, contacts)), answer);
        state->read[child] +=
            offsetof(SlopeAnswer, contacts) + (size_t)count * sizeof(SlopeContact);
    }
}

static void open_interval(SlopeSearch *state, Interval interval)
{
    if (!point_equal(interval.from, interval.to) && interval.high - interval.low > 1)
        array_push(&state->own, interval, state->topo->status);
}

static void split(SlopeSearch *state, const Interval *whole, const SlopeAnswer *answer)
{
    Int128 stride = stride_of(state, whole);
    Interval rest = *whole;
    for (int64_t i = 0; i < answer->count; i++) {
        SlopeContact met = answer->contacts[i];
        Int128 heading = rest.low + stride;
        open_interval(state, (Interval){rest.from, met.lower, rest.low, heading, rest.quarter, 0});
        if (!point_equal(met.lower, rest.from))
            marks_add(&state->search->marks, rest.quarter, met.lower, state->topo->status);
        if (!point_equal(met.upper, met.lower))
            marks_add(&state->search->marks, rest.quarter, met.upper, state->topo->status);
        rest.from = met.upper;
        rest.low = heading;
    }
    if (answer->count)
        open_interval(state, rest);
}

static bool concerns_one_child(const SlopeSearch *state, const Interval *interval)
{
    int children = 0;
    for (int child = 0; child < state->topo->child_count; child++)
        children += concerns(state, child + 1, interval);
    return children == 1 && !block_reaches_beyond(state, interval);
}

/* Returns how many of the intervals now asked come from the parent. */
static size_t pass_down(SlopeSearch *state)
{
    Topology *topo = state->topo;
    Buffer *message = &state->message;
    message->count = state->asked.count = 0;
    topo_receive(topo, topo->parent, message);
    for (size_t at = 0; at < message->count && status_ok(topo->status); at += sizeof(Interval)) {
        const Interval *interval = (const Interval *)(message->items + at);
        array_push(interval->is_handed_over ? &state->own : &state->asked, *interval, topo->status);
    }
    size_t for_parent = state->asked.count;
    for (size_t i = 0; i < state->own.count; i++) {
        state->own.items[i].is_handed_over = concerns_one_child(state, &state->own.items[i]);
        array_push(&state->asked, state->own.items[i], topo->status);
    }
    state->own.count = 0;
    for (int child = topo->child_count - 1; child >= 0; child--) {
        message->count = 0;
        for (size_t i = 0; i < state->asked.count; i++)
            if (concerns(state, child + 1, &state->asked.items[i]))
                buffer_append(message, &state->asked.items[i], sizeof(Interval), topo->status);
        topo_send(topo, topo->children[child], message->items, message->count);
    }
    return for_parent;
}

static void pass_up(SlopeSearch *state, size_t for_parent)
{
    Topology *topo = state->topo;
    for (int child = 0; child < topo->child_count; child++) {
        state->replies[child].count = state->read[child] = 0;
        topo_receive(topo, topo->children[child], &state->replies[child]);
    }
    state->message.count = 0;
    for (size_t i = 0; i < state->asked.count && status_ok(topo->status); i++) {
        const Interval *interval = &state->asked.items[i];
        if (interval->is_handed_over)
            continue;
        SlopeAnswer answer;
        compose_answer(state, interval, &answer);
        if (i < for_parent)
            buffer_append(&state->message, &answer, answer_size(&answer), topo->status);
        else
            split(state, interval, &answer);
    }
    topo_send(topo, topo->parent, state->message.items, state->message.count);
}

/* Slopes of lines through two of n lattice points differ by 1 / n or more. */
static void open_quarters(SlopeSearch *state, const Extremes *ends)
{
    int64_t span = extremes_span(ends);
    state->scale = MAX((Int128)span * span, 1);
    for (state->pieces = 2; (Int128)1 << state->pieces < state->scale;)
        state->pieces++;
    for (int quarter = 0; quarter < QUARTERS && state->topo->rank == TOPO_ROOT; quarter++) {
        Point from = ends->rightmost[quarter];
        Point to = ends->highest[quarter];
        marks_add(&state->search->marks, quarter, from, state->topo->status);
        marks_add(&state->search->marks, quarter, to, state->topo->status);
        open_interval(state, (Interval){from, to, 0, 2 * state->scale, quarter, 0});
    }
}

void find_by_slope_search(HullSearch *search)
{
    Topology *topo = search->job->topo;
    SlopeSearch state = {.search = search, .topo = topo};
    search_own_chains(search, &state.chains);
    Extremes ends = chains_extremes(&state.chains);
    subtrees_report(topo, &ends, state.parts);
    if (extremes_share(topo, &ends) && is_somewhere(ends.highest[0])) {
        open_quarters(&state, &ends);
        int64_t open = 0;
        do {
            pass_up(&state, pass_down(&state));
            search->stages++;
            open = (int64_t)state.own.count;
        } while (topo_sum(topo, &open, 1) && open);
    }
    for (int child = 0; child < topo->child_count; child++)
        array_free(&state.replies[child]);
    array_free(&state.message);
    array_free(&state.asked);
    array_free(&state.own);
    chains_free(&state.chains);
}
