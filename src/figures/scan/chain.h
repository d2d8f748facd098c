/* One side of a hull that grows downwards row by row: a stack of its corners, the lowest on top.
 * Every chain bulges towards lesser x, so a right side is kept mirrored. Chains share one store. */
#ifndef FIGURES_SCAN_CHAIN_H
#define FIGURES_SCAN_CHAIN_H

#include "geometry/hull.h"

typedef uint32_t Chain; /* its top corner, or 0 if it has none */

typedef struct {
    int32_t x, y;
    Chain rest;
    uint32_t length; /* of the chain that it tops */
} ChainCorner;

typedef struct {
    ARRAY(ChainCorner) corners;
    Chain unused;
} ChainStore;

/* Room for this many calls of chain_push. */
bool chain_store_grow(ChainStore *store, size_t pushes, Status *status);

static inline bool chain_store_reserve(ChainStore *store, size_t pushes, Status *status)
{
    return array_has_room(&store->corners, pushes) || chain_store_grow(store, pushes, status);
}

static inline void chain_store_release(ChainStore *store, Chain corner)
{
    store->corners.items[corner].rest = store->unused;
    store->unused = corner;
}

/* Takes off the corners that a point below them all would hide. */
static inline Chain chain_make_way(ChainStore *store, Chain chain, int32_t x, int32_t y)
{
    const ChainCorner *corners = store->corners.items;
    while (corners[chain].rest) {
        ChainCorner top = corners[chain];
        ChainCorner next = corners[top.rest];
        if ((int64_t)(top.x - next.x) * (y - next.y) < (int64_t)(x - next.x) * (top.y - next.y))
            break;
        chain_store_release(store, chain);
        chain = top.rest;
    }
    return chain;
}

/* The point lies below all of the chain. */
static inline Chain chain_push(ChainStore *store, Chain chain, int32_t x, int32_t y)
{
    chain = chain_make_way(store, chain, x, y);
    Chain corner = store->unused;
    if (corner)
        store->unused = store->corners.items[corner].rest;
    else
        corner = (Chain)store->corners.count++;
    store->corners.items[corner] =
        (ChainCorner){x, y, chain, store->corners.items[chain].length + 1};
    return corner;
}

/* Its cost follows the rows that both span, so a large figure takes in a small one cheaply. */
Chain chain_join(ChainStore *store, Chain a, Chain b);

/* The hull between two chains over the same rows, which it uses up. It lies in `room`, and is empty
 * if memory is short. */
Hull chain_close(ChainStore *store, Chain left, Chain mirrored_right, PointArray *room,
                 Status *status);

#endif
