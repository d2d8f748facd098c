#include "outline/rings.h"

enum { FEWEST_TO_TOUCH = 8 }; /* corners of a walk that passes one twice: around two holes */

static void add_loop(RingSet *set, const Corner *corners, size_t count, uint64_t part)
{
    size_t least = 0;
    for (size_t i = 1; i < count; i++)
        if (corner_key(corners[i]) < corner_key(corners[least]))
            least = i;
    Loop loop = {set->loose.count, count, part};
    if (array_append(&set->loose, corners + least, count - least, set->status) &&
        array_append(&set->loose, corners, least, set->status))
        array_push(&set->loops, loop, set->status);
}

/* A walk never crosses itself, so the loops between two visits of a corner nest like brackets.
 * Cuts them out, and returns how many corners remain. */
static size_t cut_loops(RingSet *set, CornerArray *walk, uint64_t part)
{
    int bits = 65 - __builtin_clzll(walk->count);
    size_t slots = (size_t)1 << bits;
    if (walk->count >= UINT32_MAX)
        return status_fail(set->status, "an outline has more than %u corners", UINT32_MAX);
    if (!array_reserve(&set->visits, slots, set->status))
        return 0;
    uint32_t *visits = memset(set->visits.items, 0, slots * sizeof *visits);
    Corner *corners = walk->items;
    uint32_t kept = 0;
    for (size_t i = 0; i < walk->count; i++) {
        uint64_t key = corner_key(corners[i]);
        size_t slot = hash_mix(key) >> (64 - bits);
        while (visits[slot] &&
               (visits[slot] > kept || corner_key(corners[visits[slot] - 1]) != key))
            slot = (slot + 1) & (slots - 1);
        if (visits[slot]) {
            add_loop(set, corners + visits[slot] - 1, kept - visits[slot] + 1, part);
            kept = visits[slot];
        } else {
            corners[kept++] = corners[i];
            visits[slot] = kept;
        }
    }
    return kept;
}

void ring_set_add(RingSet *set, CornerArray *walk, uint64_t part)
{
    size_t count = walk->count < FEWEST_TO_TOUCH ? walk->count : cut_loops(set, walk, part);
    if (count)
        add_loop(set, walk->items, count, part);
}

/* In reading order an outer ring comes before its holes. A second, stable sort brings them
 * together. */
static void sort_loops(RingSet *set, KeySets *parts)
{
    Keyed *order = set->order.items;
    const Loop *loops = set->loops.items;
    size_t count = set->loops.count;
    for (size_t i = 0; i < count; i++)
        order[i] = (Keyed){corner_key(set->loose.items[loops[i].first]), i};
    if (count == 1)
        return;
    sort_keyed(order, count, set->status);
    Index polygons = {0};
    for (size_t i = 0; i < count; i++) {
        uint64_t part = key_sets_find(parts, loops[order[i].value].part);
        order[i].key = index_add(&polygons, part, set->status);
    }
    index_free(&polygons);
    sort_keyed(order, count, set->status);
}

Shape ring_set_arrange(RingSet *set, KeySets *parts)
{
    Status *status = set->status;
    size_t count = set->loops.count;
    set->arranged.count = 0;
    if (!status_ok(status) || !array_reserve(&set->order, count, status) ||
        !array_reserve(&set->rings, count, status) ||
        !array_reserve(&set->arranged, set->loose.count, status))
        return (Shape){0};
    sort_loops(set, parts);
    Shape shape = {SHAPE_POLYGON, count, set->rings.items, set->arranged.items, NULL};
    for (size_t i = 0; i < count; i++) {
        Loop loop = set->loops.items[set->order.items[i].value];
        const Corner *corners = set->loose.items + loop.first;
        bool is_hole = corners[0].x == corners[1].x;
        set->rings.items[i] = (Ring){loop.count, is_hole};
        array_append(&set->arranged, corners, loop.count, status);
        if (i > 0 && !is_hole)
            shape.kind = SHAPE_MULTIPOLYGON;
    }
    set->loose.count = set->loops.count = 0;
    return shape;
}

void ring_set_free(RingSet *set)
{
    array_free(&set->visits);
    array_free(&set->loose);
    array_free(&set->arranged);
    array_free(&set->loops);
    array_free(&set->order);
    array_free(&set->rings);
}
