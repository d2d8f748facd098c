#include "figures/merge/regroup.h"

/* A parcel is the piece's key and its record. */
static void post_pieces(const Request *request, PieceMap *map, Destination *destination,
                        Buffer *mail)
{
    Status *status = &request->job->status;
    Buffer parcel = {0};
    for (size_t i = 0; i < map->joined.count && piece_map_piece(map, i, request); i++) {
        const MappedPiece *mapped = &map->joined.items[i];
        if (!array_reserve(&parcel, sizeof mapped->key + record_most_size(request, &mapped->piece),
                           status))
            break;
        uint8_t *record = mempcpy(parcel.items, &mapped->key, sizeof mapped->key);
        size_t size = sizeof mapped->key + record_write(record, request, &mapped->piece);
        mail_post(mail, destination(request, mapped->key), parcel.items, size, status);
    }
    array_free(&parcel);
}

void regroup(const Request *request, PieceMap *map, Destination *destination)
{
    Status *status = &request->job->status;
    Buffer mail = {0};
    post_pieces(request, map, destination, &mail);
    piece_map_free(map);
    topo_route(request->job->topo, &mail);

    PointArray corners = {0};
    for (Parcel *next = NULL; status_ok(status) && (next = mail_next(&mail, next));) {
        const uint64_t *key = parcel_data(next);
        Piece piece = {0};
        const uint8_t *hull = record_read((const uint8_t *)(key + 1), request, &piece);
        if (!record_read_hull(hull, key_point(piece.first), &corners, status))
            break;
        piece.hull = hull_view(&corners);
        piece_map_add(map, *key, &piece, request);
    }
    array_free(&corners);
    array_free(&mail);
}
