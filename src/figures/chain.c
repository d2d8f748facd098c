#include "figures/chain.h"

bool chain_store_reserve(ChainStore *store, size_t pushes, Status *status)
{
    if (store->corners.count + pushes >= UINT32_MAX)
        return status_fail(status, "too many open hull corners for one rank: use more ranks");
    /* Corner 0 stands for the empty chain, and has no rest. */
    return (store->corners.count || array_push(&store->corners, (ChainCorner){0}, status)) &&
           array_reserve(&store->corners, pushes, status);
}

Chain chain_join(ChainStore *store, Chain a, Chain b)
{
    ChainCorner *corners = store->corners.items;
    Chain mixed = 0; /* the corners of the shared rows, the highest on top */
    while (a && b) {
        bool a_is_next = corners[a].y != corners[b].y ? corners[a].y > corners[b].y
                                                      : corners[a].x > corners[b].x;
        Chain *from = a_is_next ? &a : &b;
        Chain corner = *from;
        *from = corners[corner].rest;
        if (corners[corner].y == corners[a_is_next ? b : a].y) {
            chain_store_release(store, corner);
        } else {
            corners[corner].rest = mixed;
            mixed = corner;
        }
    }
    Chain chain = a | b;
    while (mixed) {
        Chain corner = mixed;
        mixed = corners[corner].rest;
        corners[corner].rest = chain_make_way(store, chain, corners[corner].x, corners[corner].y);
        chain = corner;
    }
    return chain;
}

/* Appends the corners from the lowest up. */
static bool drain(ChainStore *store, Chain chain, int sign, PointArray *corners, Status *status)
{
    while (chain) {
        ChainCorner corner = store->corners.items[chain];
        if (!array_push(corners, ((Point){sign * corner.x, corner.y}), status))
            return false;
        chain_store_release(store, chain);
        chain = corner.rest;
    }
    return true;
}

bool chain_close(ChainStore *store, Chain left, Chain mirrored_right, PointArray *corners,
                 Status *status)
{
    corners->count = 0;
    if (!array_push(corners, (Point){0}, status) ||
        !drain(store, mirrored_right, -1, corners, status))
        return false;
    size_t right_end = corners->count;
    if (!drain(store, left, 1, corners, status))
        return false;
    Point *points = corners->items;
    for (size_t low = 1, high = right_end - 1; low < high; low++, high--) {
        Point swapped = points[low];
        points[low] = points[high];
        points[high] = swapped;
    }
    /* The top of the left side comes first. Where the sides meet, they repeat a corner. */
    points[0] = points[corners->count - 1];
    size_t count = 1;
    for (size_t i = 1; i < corners->count; i++) {
        points[count] = points[i];
        count += !point_equal(points[count], points[count - 1]);
    }
    corners->count = MAX(count - 1, 1);
    return true;
}
