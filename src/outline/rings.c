#include "outline/rings.h"

enum {
    FEWEST_TO_TOUCH = 8, /* corners of a walk that passes one twice: around two holes */
    SPARE_SLOTS = 4096   /* so that the many short walks rarely collide */
};

typedef struct {
    size_t count;
    uint64_t part;
    Corner corners[];
} Loop;

void ring_set_open(RingSet *set, Scratch *scratch, bool may_have_parts)
{
    *set = (RingSet){scratch->status, may_have_parts, .most_corners = RING_SET_MANY_CORNERS};
    ring_store_open(&set->store, scratch);
}

static size_t least_corner(const Corner *corners, size_t count)
{
    size_t least = 0;
    uint64_t least_key = UINT64_MAX;
    for (size_t i = 0; i < count; i++) {
        uint64_t key = corner_key(corners[i]);
        least = key < least_key ? i : least;
        least_key = MIN(key, least_key);
    }
    return least;
}

static const Loop *loop_at(const RingSet *set, uint64_t offset)
{
    return (const Loop *)(set->loose.items + offset);
}

/* Called for each loop once the outline is long. */
static void store_loop(RingSet *set, const Corner *corners, size_t count, uint64_t part)
{
    for (size_t i = 0; i < set->order.count; i++) {
        const Loop *held = loop_at(set, set->order.items[i].value);
        ring_store_add(&set->store, held->corners, held->count, 0, held->part);
    }
    set->loose.count = set->order.count = 0;
    ring_store_add(&set->store, corners, count, least_corner(corners, count), part);
}

static void add_loop(RingSet *set, const Corner *corners, size_t count, uint64_t part)
{
    Buffer *loose = &set->loose;
    if (!set->corner_count && set->store.code.size)
        ring_store_clear(&set->store);
    set->corner_count += count;
    if (set->corner_count > set->most_corners) {
        store_loop(set, corners, count, part);
        return;
    }
    size_t least = least_corner(corners, count);
    size_t size = sizeof(Loop) + count * sizeof *corners;
    Keyed entry = {corner_key(corners[least]), loose->count};
    if (!array_reserve(loose, size, set->status) || !array_push(&set->order, entry, set->status))
        return;
    Loop *loop = (Loop *)(loose->items + loose->count);
    *loop = (Loop){count, part};
    memcpy(mempcpy(loop->corners, corners + least, (count - least) * sizeof *corners), corners,
           least * sizeof *corners);
    loose->count += size;
}

/* A walk's visits count on from those of the walk before, so the table is rarely cleared. Returns
 * the number of slots, or 0. */
static size_t prepare_visits(RingSet *set, size_t corners)
{
    size_t slots = SPARE_SLOTS + MIN(8 * corners, corners + corners / 2 + RING_SET_MANY_CORNERS);
    if (slots > UINT32_MAX)
        return status_fail(set->status, "an outline has a ring of %zu corners, which is too many",
                           corners);
    if (corners > UINT32_MAX - set->last_visit)
        set->visits.count = set->last_visit = 0;
    if (slots > set->visits.count) {
        size_t more = slots - set->visits.count;
        if (!array_reserve(&set->visits, more, set->status))
            return 0;
        memset(set->visits.items + set->visits.count, 0, more * sizeof *set->visits.items);
        set->visits.count = slots;
    }
    return slots;
}

/* A walk never crosses itself, so the loops between two visits of a corner nest like brackets.
 * Cuts them out, and returns how many corners remain. */
static size_t cut_loops(RingSet *set, CornerArray *walk, uint64_t part)
{
    size_t count = walk->count;
    size_t slots = prepare_visits(set, count);
    if (!slots)
        return 0;
    uint32_t *visits = set->visits.items;
    uint32_t before = set->last_visit;
    Corner *corners = walk->items;
    uint32_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        Corner corner = corners[i];
        uint64_t key = corner_key(corner);
        size_t slot = (key * 0x9e3779b97f4a7c15U >> 32) * slots >> 32;
        while (visits[slot] > before && (visits[slot] - before > kept ||
                                         corner_key(corners[visits[slot] - before - 1]) != key))
            slot = slot + 1 == slots ? 0 : slot + 1;
        if (visits[slot] > before) {
            uint32_t first = visits[slot] - before - 1;
            add_loop(set, corners + first, kept - first, part);
            kept = first + 1;
        } else {
            corners[kept++] = corner;
            visits[slot] = before + kept;
        }
    }
    set->last_visit += (uint32_t)count;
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
    size_t count = set->order.count;
    sort_keyed(order, count, set->status);
    if (!set->may_have_parts)
        return;
    Index polygons = {0};
    for (size_t i = 0; i < count; i++) {
        uint64_t part = key_sets_find(parts, loop_at(set, order[i].value)->part);
        order[i].key = index_add(&polygons, part, set->status);
    }
    index_free(&polygons);
    sort_keyed(order, count, set->status);
}

static Shape copy_in_order(RingSet *set)
{
    Shape shape = {SHAPE_POLYGON, set->order.count, set->rings.items, set->arranged.items, NULL};
    Corner *corners = set->arranged.items;
    for (size_t i = 0; i < shape.ring_count; i++) {
        const Loop *loop = loop_at(set, set->order.items[i].value);
        bool is_hole = loop->corners[0].x == loop->corners[1].x;
        set->rings.items[i] = (Ring){loop->count, is_hole};
        corners = mempcpy(corners, loop->corners, loop->count * sizeof *corners);
        if (i > 0 && !is_hole)
            shape.kind = SHAPE_MULTIPOLYGON;
    }
    return shape;
}

static void arrange_in_memory(RingSet *set, KeySets *parts)
{
    if (!array_reserve(&set->rings, set->order.count, set->status))
        return;
    if (set->order.count == 1) {
        set->rings.items[0] = (Ring){set->corner_count, false};
        set->shape = (Shape){SHAPE_POLYGON, 1, set->rings.items, loop_at(set, 0)->corners, NULL};
    } else if (array_reserve(&set->arranged, set->corner_count, set->status)) {
        sort_loops(set, parts);
        set->shape = copy_in_order(set);
    }
}

Shape *ring_set_arrange(RingSet *set, KeySets *parts)
{
    Shape *shape = &set->shape;
    if (set->corner_count > set->most_corners) {
        array_free(&set->visits);
        shape = ring_store_arrange(&set->store, parts);
    } else if (status_ok(set->status)) {
        arrange_in_memory(set, parts);
    }
    set->loose.count = set->order.count = set->corner_count = 0;
    return status_ok(set->status) ? shape : NULL;
}

void ring_set_free(RingSet *set)
{
    array_free(&set->visits);
    array_free(&set->loose);
    array_free(&set->order);
    ring_store_clear(&set->store);
    array_free(&set->arranged);
    array_free(&set->rings);
}
