#include "report/timeline.h"

#include "base/sort.h"

#include <math.h>

static uint64_t link_key(int32_t from, int32_t to)
{
    return (uint64_t)from << 32 | (uint32_t)to;
}

/* Messages do not overtake each other, so the nth sent on a link is the nth received. */
static void pair_up(Timeline *timeline, const KeyedArray *sends, const KeyedArray *receives)
{
    for (size_t s = 0, r = 0; s < sends->count && r < receives->count;) {
        Keyed send = sends->items[s];
        Keyed receive = receives->items[r];
        if (send.key == receive.key) {
            timeline->partners[send.value].sink = receive.value;
            timeline->partners[receive.value].source = send.value;
        }
        s += send.key <= receive.key;
        r += receive.key <= send.key;
    }
}

bool timeline_match(Timeline *timeline, Status *status)
{
    KeyedArray sends = {0};
    KeyedArray receives = {0};
    timeline->partners = memory_new(timeline->count, sizeof *timeline->partners, status);
    for (size_t i = 0; i < timeline->count && status_ok(status); i++) {
        const Wait *wait = &timeline->waits[i];
        timeline->partners[i] = (Partners){NO_WAIT, NO_WAIT};
        if (wait->to != TOPO_NONE)
            array_push(&sends, ((Keyed){link_key(wait->rank, wait->to), i}), status);
        if (wait->from != TOPO_NONE)
            array_push(&receives, ((Keyed){link_key(wait->from, wait->rank), i}), status);
    }
    if (status_ok(status) && sort_keyed(sends.items, sends.count, status) &&
        sort_keyed(receives.items, receives.count, status))
        pair_up(timeline, &sends, &receives);
    array_free(&sends);
    array_free(&receives);
    return status_ok(status);
}

static size_t later_begun(const Timeline *timeline, size_t a, size_t b)
{
    return b != NO_WAIT && timeline->waits[b].begin > timeline->waits[a].begin ? b : a;
}

/* For each agreement, the wait of the rank that came last. The first rank's list them all. */
static size_t *find_latecomers(const Timeline *timeline, Status *status)
{
    size_t *latecomers = memory_new(LOG_MOST_EVENTS, sizeof *latecomers, status);
    for (size_t i = 0; i < timeline->count && latecomers; i++) {
        const Wait *wait = &timeline->waits[i];
        if (wait->agreement != TOPO_NONE) {
            size_t *last = &latecomers[wait->agreement];
            *last = wait->rank == TOPO_ROOT ? i : later_begun(timeline, *last, i);
        }
    }
    return latecomers;
}

/* Of wait `i` and those that it could not end without, the last to begin. */
static size_t last_to_come(const Timeline *timeline, const size_t *latecomers, size_t i)
{
    const Wait *wait = &timeline->waits[i];
    if (wait->agreement != TOPO_NONE)
        return latecomers[wait->agreement];
    Partners partners = timeline->partners[i];
    size_t last = later_begun(timeline, i, partners.source);
    bool was_held = wait_needs_receiver(wait) && timeline->waits[partners.sink].begin <= wait->end;
    return was_held ? later_begun(timeline, last, partners.sink) : last;
}

bool timeline_communication(const Timeline *timeline, double *seconds, Status *status)
{
    size_t *latecomers = find_latecomers(timeline, status);
    if (!latecomers)
        return false;
    size_t at = 0;
    for (size_t i = 0; i < timeline->count; i++)
        if (timeline->waits[i].end >= timeline->waits[at].end)
            at = i;
    /* Clocks that disagree could lead in a circle, hence the count. */
    for (size_t steps = 0; steps < timeline->count; steps++) {
        const Wait *wait = &timeline->waits[at];
        size_t cause = last_to_come(timeline, latecomers, at);
        seconds[wait->phase] += fmax(wait->end - timeline->waits[cause].begin, 0);
        if (!timeline_continues(timeline, cause))
            break;
        at = cause - 1;
    }
    free(latecomers);
    return true;
}
