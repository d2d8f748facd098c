#include "hull/point_store.h"

#include "hull/polygon.h"

/* Points in a bucket, on average. At twice as many, the tree grows a level. */
enum { BUCKET_LOAD = 32 };

typedef struct {
    size_t bucket, at;
    bool is_taken;
} PointPlace;

static size_t bucket_count(const PointStore *store)
{
    return (size_t)1 << store->depth;
}

static PointPlace find_slot(const PointStore *store, Point point)
{
    PointPlace slot = {.bucket = point_hash(point) >> 1 >> (63 - store->depth)};
    const PointArray *bucket = &store->buckets[slot.bucket];
    while (slot.at < bucket->count && point_precedes(bucket->items[slot.at], point))
        slot.at++;
    slot.is_taken = slot.at < bucket->count && point_equal(bucket->items[slot.at], point);
    return slot;
}

static bool occupy(PointStore *store, PointPlace slot, Point point)
{
    PointArray *bucket = &store->buckets[slot.bucket];
    if (slot.is_taken || !array_reserve(bucket, 1, store->status))
        return false;
    Point *place = bucket->items + slot.at;
    memmove(place + 1, place, (bucket->count++ - slot.at) * sizeof *place);
    *place = point;
    store->count++;
    return true;
}

/* Returns whether the node's hull has changed. */
static bool refresh(PointStore *store, size_t node)
{
    PointArray *fresh = &store->fresh;
    PointArray *hull = &store->hulls[node];
    if (node >= bucket_count(store))
        polygon_of_sorted(&store->buckets[node - bucket_count(store)], fresh, store->status);
    else
        polygon_join(hull_view(&store->hulls[2 * node]), hull_view(&store->hulls[2 * node + 1]),
                     fresh, &store->scratch, store->status);
    if (fresh->count == hull->count &&
        (!hull->count || memcmp(fresh->items, hull->items, hull->count * sizeof(Point)) == 0))
        return false;
    hull->count = 0;
    return array_append(hull, fresh->items, fresh->count, store->status);
}

static void refresh_upwards(PointStore *store, size_t bucket)
{
    for (size_t node = bucket_count(store) + bucket; node && refresh(store, node);)
        node /= 2;
}

bool point_store_fill(PointStore *store, const Point *points, size_t count)
{
    point_store_free(store);
    while (count > BUCKET_LOAD * bucket_count(store))
        store->depth++;
    store->hulls = memory_new(3 * bucket_count(store), sizeof(PointArray), store->status);
    if (!store->hulls)
        return false;
    store->buckets = store->hulls + 2 * bucket_count(store);
    for (size_t i = 0; i < count && status_ok(store->status); i++)
        occupy(store, find_slot(store, points[i]), points[i]);
    for (size_t node = 2 * bucket_count(store) - 1; node && status_ok(store->status); node--)
        refresh(store, node);
    return status_ok(store->status);
}

void point_store_free(PointStore *store)
{
    for (size_t i = 0; store->hulls && i < 3 * bucket_count(store); i++)
        array_free(&store->hulls[i]);
    free(store->hulls);
    array_free(&store->fresh);
    array_free(&store->scratch);
    *store = (PointStore){.status = store->status};
}

bool point_store_list(const PointStore *store, PointArray *points)
{
    if (!array_reserve(points, store->count, store->status))
        return false;
    for (size_t i = 0; i < bucket_count(store); i++)
        array_append(points, store->buckets[i].items, store->buckets[i].count, store->status);
    return true;
}

bool point_store_has(const PointStore *store, Point point)
{
    return find_slot(store, point).is_taken;
}

void point_store_add(PointStore *store, Point point)
{
    PointPlace slot = find_slot(store, point);
    if (!occupy(store, slot, point))
        return;
    if (store->count <= bucket_count(store) * BUCKET_LOAD * 2) {
        refresh_upwards(store, slot.bucket);
        return;
    }
    PointArray all = {0};
    if (point_store_list(store, &all))
        point_store_fill(store, all.items, all.count);
    array_free(&all);
}

bool point_store_remove(PointStore *store, Point point)
{
    PointPlace slot = find_slot(store, point);
    if (!slot.is_taken)
        return false;
    PointArray *bucket = &store->buckets[slot.bucket];
    Point *place = bucket->items + slot.at;
    memmove(place, place + 1, (--bucket->count - slot.at) * sizeof *place);
    store->count--;
    refresh_upwards(store, slot.bucket);
    return true;
}
