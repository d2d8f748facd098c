#include "figures/scan/chain.h"

bool chain_store_grow(ChainStore *store, size_t pushes, Status *status)
{
    if (store->corners.count + pushes >= UINT32_MAX / 4)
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
        corners[corner].length = corners[corners[corner].rest].length + 1;
        chain = corner;
    }
    return chain;
}

static inline ChainCorner take_top(ChainStore *store, Chain *chain)
{
    ChainCorner top = store->corners.items[*chain];
    chain_store_release(store, *chain);
    *chain = top.rest;
    return top;
}

/* Down the right side and up the left. Where the sides meet they share a corner, which is then
 * written twice to one place. */
Hull chain_close(ChainStore *store, Chain left, Chain mirrored_right, PointArray *room,
                 Status *status)
{
    ChainCorner lowest[2] = {store->corners.items[left], store->corners.items[mirrored_right]};
    if (!array_reserve(room, (size_t)lowest[0].length + lowest[1].length + 1, status))
        return (Hull){0};
    Point *points = room->items;
    while (mirrored_right) {
        ChainCorner corner = take_top(store, &mirrored_right);
        points[corner.length] = (Point){-corner.x, corner.y};
    }
    size_t last = lowest[1].length - (lowest[0].x == -lowest[1].x);
    int64_t top_right = points[1].x;
    Point top_left = {0};
    while (left) {
        ChainCorner corner = take_top(store, &left);
        top_left = (Point){corner.x, corner.y};
        points[++last] = top_left;
    }
    points[0] = top_left;
    size_t first = top_left.x == top_right;
    return (Hull){points + first, MAX(last - first, 1)};
}
