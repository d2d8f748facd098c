#include "outline/rings.h"

enum {
    FEWEST_TO_TOUCH = 8, /* corners of a walk that passes one twice: around two holes */
    SPARE_SLOTS = 4096   /* so that the many short walks rarely collide */
};

/* Comes before its corners. */
typedef struct {
    size_t count;
    uint64_t part;
} Loop;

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

static void add_loop(RingSet *set, const Corner *corners, size_t count, uint64_t part)
{
    Buffer *loose = &set->loose;
    Loop loop = {count, part};
    size_t least = least_corner(corners, count);
    size_t first_half = (count - least) * sizeof *corners;
    size_t size = sizeof loop + count * sizeof *corners;
    Keyed entry = {corner_key(corners[least]), loose->count + set->spilled.size};
    array_push(&set->order, entry, set->status);
    set->corner_count += count;
    if (set->corner_count > RING_SET_MANY_CORNERS) {
        spool_append(&set->spilled, &loop, sizeof loop);
        spool_append(&set->spilled, corners + least, first_half);
        spool_append(&set->spilled, corners, least * sizeof *corners);
    } else if (array_reserve(loose, size, set->status)) {
        uint8_t *at = mempcpy(loose->items + loose->count, &loop, sizeof loop);
        memcpy(mempcpy(at, corners + least, first_half), corners, least * sizeof *corners);
        loose->count += size;
    }
}

/* Leaves `into` as it is after a failure. */
static void read_loose(RingSet *set, uint64_t offset, void *into, size_t size)
{
    if (offset < set->loose.count) {
        memcpy(into, set->loose.items + offset, size);
        return;
    }
    offset -= set->loose.count;
    for (size_t part; size; offset += part, size -= part) {
        part = spool_part(offset, size);
        const uint8_t *bytes = spool_read(&set->spilled, offset, part);
        if (!bytes)
            return;
        into = mempcpy(into, bytes, part);
    }
}

static Loop loop_at(RingSet *set, uint64_t offset)
{
    Loop loop = {0};
    read_loose(set, offset, &loop, sizeof loop);
    return loop;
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
        uint64_t part = key_sets_find(parts, loop_at(set, order[i].value).part);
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
        uint64_t offset = set->order.items[i].value;
        size_t count = loop_at(set, offset).count;
        read_loose(set, offset + sizeof(Loop), corners, count * sizeof *corners);
        if (!status_ok(set->status))
            return (Shape){0};
        bool is_hole = corners[0].x == corners[1].x;
        set->rings.items[i] = (Ring){count, is_hole};
        corners += count;
        if (i > 0 && !is_hole)
            shape.kind = SHAPE_MULTIPOLYGON;
    }
    return shape;
}

Shape ring_set_arrange(RingSet *set, KeySets *parts)
{
    Status *status = set->status;
    Shape shape = {0};
    if (set->spilled.size)
        array_free(&set->visits);
    if (set->order.count > 1 && status_ok(status))
        sort_loops(set, parts);
    if (!status_ok(status) || !array_reserve(&set->rings, set->order.count, status))
        return shape;
    if (set->order.count == 1 && set->loose.count) {
        set->rings.items[0] = (Ring){set->corner_count, false};
        shape = (Shape){SHAPE_POLYGON, 1, set->rings.items,
                        (const Corner *)(set->loose.items + sizeof(Loop)), NULL};
    } else if (array_reserve(&set->arranged, set->corner_count, status)) {
        shape = copy_in_order(set);
    }
    if (set->spilled.size) {
        spool_free(&set->spilled);
        array_free(&set->order);
    }
    set->loose.count = set->order.count = set->corner_count = 0;
    return shape;
}

void ring_set_free(RingSet *set)
{
    array_free(&set->visits);
    array_free(&set->loose);
    spool_free(&set->spilled);
    array_free(&set->order);
    array_free(&set->arranged);
    array_free(&set->rings);
}
