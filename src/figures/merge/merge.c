#include "figures/merge/merge.h"

#include "figures/core/lookup.h"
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

/* Frees the map, but for its keys. */
static void keep_only_keys(Store *store, PieceMap *map)
{
    store->merged = map->index;
    map->index = (Index){0};
    piece_map_free(map);
}

static void find_homes(Store *store, ContactArray *contacts)
{
    Job *job = store->request->job;
    const PieceMap *cut = &store->cut;
    contacts_resolve(job->topo, contacts);
    for (size_t i = 0; i < cut->joined.count; i++) {
        array_push(&store->homes, cut->joined.items[i].key, &job->status);
        array_push(&store->outcome, place_of(PLACE_JOINED, 0), &job->status);
    }
    for (size_t i = 0; i < contacts->count && job_ok(job); i++)
        store->homes.items[index_find(&cut->index, contacts->items[i].piece)] =
            contacts->items[i].figure;
    array_free(contacts);
}

/* A figure takes the place of its first piece, which is one of its owner's. */
static void merge_connected(Store *store, ContactArray *contacts)
{
    const Request *request = store->request;
    PieceMap *cut = &store->cut;
    find_homes(store, contacts);
    PieceMap figures = {0}; /* one part of each, however often it enters this block */
    for (size_t i = 0; i < cut->joined.count && piece_map_piece(cut, i, request); i++)
        piece_map_add(&figures, store->homes.items[i], &cut->joined.items[i].piece, request);
    keep_only_keys(store, cut);
    regroup(request, &figures, owner_of_key);
    for (size_t i = 0; i < figures.joined.count && piece_map_piece(&figures, i, request); i++) {
        const Piece *figure = &figures.joined.items[i].piece;
        store->band = partition_band_at(&request->partition, key_row(figure->first));
        store->outcome.items[index_find(&store->merged, figure->first)] = store_add(store, figure);
    }
    piece_map_free(&figures);
}

typedef struct {
    const Request *request;
    PieceMap sets; /* by value: those that this block keeps */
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
    const PieceMap *sets = &((const Keeper *)keeper)->sets;
    return sets->joined.items[index_find(&sets->index, value)].piece.first;
}

/* They have no places yet, and come in any order. */
static void store_in_order(Store *store, PieceMap *figures)
{
    const Request *request = store->request;
    Status *status = &request->job->status;
    KeyedArray order = {0};
    for (size_t i = 0; i < figures->joined.count; i++)
        array_push(&order, ((Keyed){figures->joined.items[i].key, i}), status);
    sort_keyed(order.items, order.count, status);
    for (size_t i = 0; i < order.count && piece_map_piece(figures, order.items[i].value, request);
         i++) {
        const Piece *figure = &figures->joined.items[order.items[i].value].piece;
        store->band = partition_band_at(&request->partition, key_row(figure->first));
        array_push(&store->recent, store_add(store, figure), status);
    }
    array_free(&order);
}

/* Miller and Stout, Theorem 16: every value has a keeper of its own, so no rank meets them all. */
static void merge_loose(Store *store)
{
    const Request *request = store->request;
    Job *job = request->job;
    Keeper keeper = {request, store->loose};
    PieceMap *sets = &keeper.sets;
    store->loose = (PieceMap){0};
    for (size_t i = 0; i < store->cut.joined.count && piece_map_piece(&store->cut, i, request);
         i++) {
        const Piece *piece = &store->cut.joined.items[i].piece;
        piece_map_add(sets, piece->value, piece, request);
    }
    piece_map_free(&store->cut);
    for (size_t i = 0; request->needs & NEED_LABELS && i < sets->joined.count; i++)
        if (array_push(&store->homes, sets->joined.items[i].key, &job->status))
            index_add(&store->merged, sets->joined.items[i].key, &job->status);
    regroup(request, sets, keeper_of_piece);
    if (request->needs & NEED_LABELS)
        lookup_all(job->topo, &(Directory){keeper_of_value, first_of_value, &keeper},
                   store->homes.items, store->homes.count);
    for (size_t i = 0; i < sets->joined.count; i++)
        sets->joined.items[i].key = sets->joined.items[i].piece.first;
    regroup(request, sets, owner_of_key);
    store_in_order(store, sets);
    piece_map_free(sets);
}

void figures_merge(Store *store)
{
    counters_phase(&store->request->job->counters, "merge");
    ContactArray contacts = {0};
    seams_compare(store, &contacts);
    if (request_wants_connected(store->request))
        merge_connected(store, &contacts);
    else
        merge_loose(store);
    array_free(&contacts);
}
