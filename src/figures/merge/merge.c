/* Puts the pieces of each figure together on the block of its first pixel. */
#include "figures/core/lookup.h"
#include "figures/merge/seams.h"

/* A parcel starts with these, and goes on with the piece's record. */
typedef struct {
    uint64_t key, first;
} Address;

typedef int Destination(const Request *request, const MappedPiece *mapped);

/* Sends every piece of the map to its destination, where those of one key are joined. */
static void regroup(const Request *request, PieceMap *map, Destination *destination,
                    PieceMap *arrived)
{
    Status *status = &request->job->status;
    Buffer mail = {0};
    Buffer parcel = {0};
    for (size_t i = 0; i < map->joined.count && piece_map_piece(map, i, status); i++) {
        const MappedPiece *mapped = &map->joined.items[i];
        parcel.count = 0;
        if (buffer_append(&parcel, &(Address){mapped->key, mapped->piece.first}, sizeof(Address),
                          status) &&
            record_append(&parcel, &mapped->piece, request->needs, status))
            mail_post(&mail, destination(request, mapped), parcel.items, parcel.count, status);
    }
    array_free(&parcel);
    topo_route(request->job->topo, &mail);

    PointArray corners = {0};
    for (Parcel *next = NULL; status_ok(status) && (next = mail_next(&mail, next));) {
        const Address *address = parcel_data(next);
        Piece piece = {0};
        const uint8_t *hull =
            record_read((const uint8_t *)(address + 1), address->first, request->needs, &piece);
        if (!record_read_hull(hull, key_point(piece.first), &corners, status))
            break;
        piece.hull = hull_view(&corners);
        piece_map_add(arrived, address->key, &piece, status);
    }
    array_free(&corners);
    array_free(&mail);
}

static int owner_of_key(const Request *request, const MappedPiece *mapped)
{
    return request_owner(request, mapped->key);
}

/* The map's keys are the first pixels of whole figures. */
static void bring_home(Store *store, PieceMap *map)
{
    Status *status = &store->request->job->status;
    PieceMap figures = {0};
    regroup(store->request, map, owner_of_key, &figures);
    for (size_t i = 0; i < figures.joined.count && piece_map_piece(&figures, i, status); i++)
        store_add(store, &figures.joined.items[i].piece);
    piece_map_free(&figures);
}

static void merge_connected(Store *store, ContactArray *contacts)
{
    Job *job = store->request->job;
    PieceMap *cut = &store->cut;
    contacts_resolve(job->topo, contacts);
    for (size_t i = 0; i < cut->joined.count; i++)
        array_push(&store->homes, cut->joined.items[i].key, &job->status);
    for (size_t i = 0; i < contacts->count && job_ok(job); i++)
        store->homes.items[index_find(&cut->index, contacts->items[i].piece)] =
            contacts->items[i].figure;

    PieceMap parts = {0}; /* one for each figure, however often it enters this block */
    for (size_t i = 0; i < cut->joined.count && piece_map_piece(cut, i, &job->status); i++)
        piece_map_add(&parts, store->homes.items[i], &cut->joined.items[i].piece, &job->status);
    bring_home(store, &parts);
    piece_map_free(&parts);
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

/* Miller and Stout, Theorem 16: every value has a keeper of its own, so no rank meets them all. */
static void merge_loose(Store *store)
{
    const Request *request = store->request;
    Job *job = request->job;
    PieceMap *loose = &store->loose;
    for (size_t i = 0; i < store->cut.joined.count && piece_map_piece(&store->cut, i, &job->status);
         i++) {
        const Piece *piece = &store->cut.joined.items[i].piece;
        piece_map_add(loose, piece->value, piece, &job->status);
    }
    Keeper keeper = {.request = request};
    regroup(request, loose, keeper_of_piece, &keeper.sets);
    if (request->needs & NEED_LABELS) {
        for (size_t i = 0; i < loose->joined.count; i++)
            array_push(&store->homes, loose->joined.items[i].key, &job->status);
        lookup_all(job->topo, &(Directory){keeper_of_value, first_of_value, &keeper},
                   store->homes.items, store->homes.count);
    }
    for (size_t i = 0; i < keeper.sets.joined.count; i++)
        keeper.sets.joined.items[i].key = keeper.sets.joined.items[i].piece.first;
    bring_home(store, &keeper.sets);
    piece_map_free(&keeper.sets);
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
