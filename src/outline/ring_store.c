#include "outline/ring_store.h"

static Status *status_of(const RingStore *store)
{
    return store->code.scratch->status;
}

void ring_store_add(RingStore *store, const Corner *corners, size_t count, size_t first,
                    uint64_t part)
{
    enum { MOST_EDGE_BYTES = 5 };
    RingEntry entry = {part, corner_key(corners[first]), store->code.size, count};
    uint8_t *room = spool_begin_entry(&store->code, MOST_EDGE_BYTES * count);
    if (!room)
        return;
    uint8_t *at = room;
    Corner last = corners[first];
    for (size_t i = first + 1; i < first + count; i++) {
        Corner next = corners[i < count ? i : i - count];
        at = varint_put_signed(at, (next.x - last.x) + (next.y - last.y));
        last = next;
    }
    spool_end_entry(&store->code, room, (size_t)(at - room));
    spool_append(&store->rings, &entry, sizeof entry);
    store->outline.corner_count += count;
}

/* Edges are level and upright in turn, and a hole starts downwards. */
static bool unpack_ring(RingStore *store, RingEntry entry, bool is_hole)
{
    size_t size;
    const uint8_t *code = spool_entry(&store->code, entry.start, &size);
    if (!status_ok(status_of(store)) ||
        !array_reserve(&store->corners, entry.count, status_of(store)))
        return false;
    Corner *corners = store->corners.items;
    Corner at = corners[0] = corner_of_key(entry.corner);
    for (size_t i = 1; i < entry.count; i++) {
        int32_t length = (int32_t)varint_get_signed(&code);
        bool is_level = (i + is_hole) % 2;
        at.x += is_level ? length : 0;
        at.y += is_level ? 0 : length;
        corners[i] = at;
    }
    return true;
}

static void visit_rings(void *own, VisitRing *visit, void *user)
{
    RingStore *store = own;
    for (uint64_t p = 0; p < store->outline.polygon_count; p++) {
        RingEntry polygon = ring_index_at(&store->polygons, p);
        for (uint64_t i = 0; i < polygon.count; i++) {
            RingEntry entry = ring_index_at(&store->rings, polygon.start + i);
            if (!unpack_ring(store, entry, i > 0))
                return;
            Ring ring = {entry.count, i > 0};
            visit(&(Shape){SHAPE_POLYGON, 1, &ring, store->corners.items, NULL},
                  i ? 0 : polygon.count, user);
        }
    }
}

/* Both arrays have the room. */
static void keep_ring(const Shape *ring, size_t family, void *user)
{
    (void)family;
    RingStore *store = user;
    CornerArray *all = &store->loaded_corners;
    memcpy(all->items + all->count, ring->corners, ring->rings->count * sizeof(Corner));
    all->count += ring->rings->count;
    store->loaded_rings.items[store->loaded_rings.count++] = *ring->rings;
}

static const Shape *load(void *own)
{
    RingStore *store = own;
    const LongOutline *outline = &store->outline;
    Status *status = status_of(store);
    if (!store->loaded_rings.count &&
        array_reserve(&store->loaded_rings, outline->shape.ring_count, status) &&
        array_reserve(&store->loaded_corners, outline->corner_count, status))
        visit_rings(store, keep_ring, store);
    store->loaded = (Shape){outline->shape.kind, status_ok(status) ? outline->shape.ring_count : 0,
                            store->loaded_rings.items, store->loaded_corners.items, NULL};
    return &store->loaded;
}

void ring_store_open(RingStore *store, Scratch *scratch)
{
    Spool empty = {.scratch = scratch};
    *store = (RingStore){.code = empty, .rings = empty, .polygons = empty};
}

/* The first ring of each part is its outer one. */
static void list_polygons(RingStore *store)
{
    uint64_t count = ring_index_count(&store->rings);
    for (uint64_t first = 0, end = 0; first < count && status_ok(status_of(store)); first = end) {
        RingEntry outer = ring_index_at(&store->rings, first);
        for (end++; end < count && ring_index_at(&store->rings, end).part == outer.part;)
            end++;
        RingEntry polygon = {0, outer.corner, first, end - first};
        spool_append(&store->polygons, &polygon, sizeof polygon);
    }
}

Shape *ring_store_arrange(RingStore *store, KeySets *parts)
{
    uint64_t count = ring_index_count(&store->rings);
    for (uint64_t i = 0; i < count && status_ok(status_of(store)); i++) {
        RingEntry *ring = spool_item(&store->rings, i, sizeof *ring, true);
        if (ring)
            ring->part = key_sets_find(parts, ring->part);
    }
    ring_index_sort(&store->rings);
    list_polygons(store);
    ring_index_sort(&store->polygons);
    uint64_t polygons = ring_index_count(&store->polygons);
    Shape shape = {polygons > 1 ? SHAPE_MULTIPOLYGON : SHAPE_POLYGON, .ring_count = count};
    store->outline =
        (LongOutline){shape, polygons, store->outline.corner_count, store, visit_rings, load};
    return &store->outline.shape;
}

void ring_store_clear(RingStore *store)
{
    store->outline = (LongOutline){0};
    spool_free(&store->code);
    spool_free(&store->rings);
    spool_free(&store->polygons);
    array_free(&store->corners);
    array_free(&store->loaded_corners);
    array_free(&store->loaded_rings);
}
