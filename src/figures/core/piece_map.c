#include "figures/core/piece_map.h"

enum { SPARE_POINTS = 64 };

static bool reduce(MappedPiece *mapped, Status *status)
{
    if (mapped->points.count > mapped->corners && !hull_of_points(&mapped->points, status))
        return false;
    mapped->corners = mapped->points.count;
    mapped->piece.hull = hull_view(&mapped->points);
    return true;
}

void piece_map_add(PieceMap *map, uint64_t key, const Piece *piece, const Request *request)
{
    Status *status = &request->job->status;
    size_t extras = request->extras_size;
    bool has_room = array_reserve(&map->joined, 1, status) &&
                    (!extras || array_reserve(&map->extras, extras, status));
    size_t i = has_room ? index_add(&map->index, key, status) : INDEX_NONE;
    if (i == INDEX_NONE)
        return;
    MappedPiece *mapped = &map->joined.items[i];
    if (i == map->joined.count) {
        *mapped = (MappedPiece){.key = key, .piece = *piece, .corners = piece->hull.count};
        array_append(&map->extras, piece->extras, extras, status);
        map->joined.count++;
    } else {
        mapped->piece.first = MIN(mapped->piece.first, piece->first);
        sums_add(&mapped->piece.sums, &piece->sums);
        if (extras)
            extras_join(request, piece_map_extras(map, i, request), piece->extras);
    }
    if (array_append(&mapped->points, piece->hull.corners, piece->hull.count, status) &&
        mapped->points.count > 3 * mapped->corners + SPARE_POINTS)
        reduce(mapped, status);
}

const Piece *piece_map_piece(PieceMap *map, size_t i, const Request *request)
{
    Status *status = &request->job->status;
    MappedPiece *mapped = &map->joined.items[i];
    if (!status_ok(status) || !reduce(mapped, status))
        return NULL;
    mapped->piece.extras = piece_map_extras(map, i, request);
    return &mapped->piece;
}

void piece_map_free(PieceMap *map)
{
    for (size_t i = 0; i < map->joined.count; i++)
        array_free(&map->joined.items[i].points);
    array_free(&map->joined);
    array_free(&map->extras);
    index_free(&map->index);
}
