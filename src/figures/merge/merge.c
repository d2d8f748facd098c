#include "figures/merge/merge.h"

#include "figures/core/lookup.h"
#include "figures/merge/parts.h"
#include "figures/merge/seams.h"

typedef int Destination(const Request *request, const MappedPiece *mapped);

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
        mail_post(mail, destination(request, mapped), parcel.items, size, status);
    }
    array_free(&parcel);
}

/* Moves every piece of the map to its destination, where those of one key are joined. */
static void regroup(const Request *request, PieceMap *map, Destination *destination)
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

static int owner_of_key(const Request *request, const MappedPiece *mapped)
{
    return request_owner(request, mapped->key);
}

typedef struct {
    const Request *request;
    const PieceMap *sets; /* by value: those that this block keeps */
} Keeper;

static int keeper_of(const Request *request, uint64_t value)
{
    Grid grid = request->partition.grid;
    return (int)(hash_mix(value) % (uint64_t)(grid.rows * grid.cols));
}

static int keeper_of_piece(const Request *request, const MappedPiece *mapped)
{
    return keeper_of(request, mapped->key);
}

static int keeper_of_value(uint64_t value, const void *keeper)
{
    return keeper_of(((const Keeper *)keeper)->request, value);
}

static uint64_t first_of_value(uint64_t value, const void *keeper)
{
    const PieceMap *sets = ((const Keeper *)keeper)->sets;
    return sets->joined.items[index_find(&sets->index, value)].piece.first;
}

/* Miller and Stout, Theorem 16: every value has a keeper of its own, so no rank meets them all. */
static void join_at_keepers(Store *store, PieceMap *parts)
{
    const Request *request = store->request;
    regroup(request, parts, keeper_of_piece);
    if (request->needs & NEED_LABELS)
        lookup_all(request->job->topo,
                   &(Directory){keeper_of_value, first_of_value, &(Keeper){request, parts}},
                   store->homes.items, store->homes.count);
    for (size_t i = 0; i < parts->joined.count; i++)
        parts->joined.items[i].key = parts->joined.items[i].piece.first;
}

void figures_merge(Store *store)
{
    const Request *request = store->request;
    counters_phase(&request->job->counters, "merge");
    ContactArray contacts = {0};
    seams_compare(store, &contacts);
    if (request_wants_connected(request))
        contacts_resolve(request->job->topo, &contacts);
    PieceMap parts = parts_take(store, &contacts);
    array_free(&contacts);
    if (!request_wants_connected(request))
        join_at_keepers(store, &parts);
    regroup(request, &parts, owner_of_key);
    parts_store_figures(store, &parts);
}
