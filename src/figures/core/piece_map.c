#include "figures/core/piece_map.h"

enum { SPARE_POINTS = 64 };

static bool reduce(Pooled *pooled, Status *status)
{
    if (pooled->points.count > pooled->corners && !hull_of_points(&pooled->points, status))
        return false;
    pooled->corners = pooled->points.count;
    pooled->piece.hull = hull_view(&pooled->points);
    return true;
}

void pool_add(Pool *pool, uint64_t key, const Piece *piece, Status *status)
{
    size_t i =
        array_reserve(&pool->joined, 1, status) ? index_add(&pool->index, key, status) : INDEX_NONE;
    if (i == INDEX_NONE)
        return;
    Pooled *pooled = &pool->joined.items[i];
    if (i == pool->joined.count) {
        *pooled = (Pooled){.key = key, .piece = *piece, .corners = piece->hull.count};
        pool->joined.count++;
    } else {
        pooled->piece.first = MIN(pooled->piece.first, piece->first);
        sums_add(&pooled->piece.sums, &piece->sums);
        extras_add(&pooled->piece.extras, &piece->extras);
    }
    if (array_append(&pooled->points, piece->hull.corners, piece->hull.count, status) &&
        pooled->points.count > 3 * pooled->corners + SPARE_POINTS)
        reduce(pooled, status);
}

const Piece *pool_piece(Pool *pool, size_t i, Status *status)
{
    Pooled *pooled = &pool->joined.items[i];
    if (!status_ok(status) || !reduce(pooled, status))
        return NULL;
    return &pooled->piece;
}

void pool_free(Pool *pool)
{
    for (size_t i = 0; i < pool->joined.count; i++)
        array_free(&pool->joined.items[i].points);
    array_free(&pool->joined);
    index_free(&pool->index);
}
