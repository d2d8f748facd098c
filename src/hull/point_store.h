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
} PointStore;

static inline uint64_t point_hash(Point point)
{
    return hash_mix(hash_mix((uint64_t)point.x) + (uint64_t)point.y);
}

/* Replaces what it holds. A store starts as zeros and a status, and is filled before any other use.
 * After a failure it can only be freed. */
bool point_store_fill(PointStore *store, const Point *points, size_t count);
void point_store_free(PointStore *store);

/* Appends all its points. */
bool point_store_list(const PointStore *store, PointArray *points);

bool point_store_has(const PointStore *store, Point point);
void point_store_add(PointStore *store, Point point);
/* Whether it was there. */
bool point_store_remove(PointStore *store, Point point);

static inline Hull point_store_hull(const PointStore *store)
{
    return hull_view(&store->hulls[1]);
}

#endif
