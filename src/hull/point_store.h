/* One rank's set of points, which knows its own hull at all times. Points are hashed into small
 * buckets under a binary tree, whose every node keeps the hull of what lies below. A change climbs
 * only as far as it changes a hull, which for most points is a level or two. */
#ifndef HULL_POINT_STORE_H
#define HULL_POINT_STORE_H

#include "geometry/hull.h"

typedef struct {
    Status *status;
    size_t count;
    int depth;
    PointArray *buckets; /* 2^depth, each sorted */
    PointArray *hulls;   /* node 1 is the root, and node n has the children 2n and 2n + 1 */
    PointArray fresh, scratch;
} Store;

static inline uint64_t point_hash(Point point)
{
    return hash_mix(hash_mix((uint64_t)point.x) + (uint64_t)point.y);
}

/* Replaces what it holds. A store starts as zeros and a status, and is filled before any other use.
 * After a failure it can only be freed. */
bool store_fill(Store *store, const Point *points, size_t count);
void store_free(Store *store);

/* Appends all its points. */
bool store_list(const Store *store, PointArray *points);

bool store_has(const Store *store, Point point);
void store_add(Store *store, Point point);
/* Whether it was there. */
bool store_remove(Store *store, Point point);

static inline Hull store_hull(const Store *store)
{
    return hull_view(&store->hulls[1]);
}

#endif
