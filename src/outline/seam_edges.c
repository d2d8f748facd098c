#include "outline/seam_edges.h"

static bool runs_forwards(const SeamEdge *edge)
{
    return corner_key(edge->from) < corner_key(edge->to);
}

/* An event sorts by line, then along it, and the end of one edge comes before the start of the
 * next. */
static uint64_t event_key(const SeamEdge *edge, bool is_start)
{
    Corner place = runs_forwards(edge) == is_start ? edge->from : edge->to;
    bool upright = edge->from.x == edge->to.x;
    uint64_t key = corner_key(upright ? (Corner){place.y, place.x} : place);
    return (uint64_t)upright << 63 | key << 1 | is_start;
}

static Corner event_place(uint64_t key)
{
    int32_t line = (int32_t)(key >> 32 & INT32_MAX);
    int32_t along = (int32_t)(key >> 1 & INT32_MAX);
    return key >> 63 ? (Corner){line, along} : (Corner){along, line};
}

void seams_cancel(SeamEdgeArray *edges, KeySets *sets, Status *status)
{
    size_t count = 2 * edges->count;
    Keyed *events = memory_new(count, sizeof *events, status);
    if (!events)
        return;
    for (size_t i = 0; i < count; i++)
        events[i] = (Keyed){event_key(&edges->items[i / 2], i % 2), i / 2};
    sort_keyed(events, count, status);

    SeamEdgeArray rest = {0};
    const SeamEdge *forward = NULL;
    const SeamEdge *backward = NULL;
    for (size_t i = 0; i + 1 < count && status_ok(status); i++) {
        const SeamEdge *edge = &edges->items[events[i].value];
        *(runs_forwards(edge) ? &forward : &backward) = events[i].key % 2 ? edge : NULL;
        if (events[i].key / 2 == events[i + 1].key / 2)
            continue;
        Corner here = event_place(events[i].key);
        Corner next = event_place(events[i + 1].key);
        if (forward && backward)
            key_sets_join(sets, forward->part, backward->part, status);
        else if (forward)
            array_push(&rest, ((SeamEdge){here, next, forward->part}), status);
        else if (backward)
            array_push(&rest, ((SeamEdge){next, here, backward->part}), status);
    }
    free(events);
    array_free(edges);
    *edges = rest;
}
