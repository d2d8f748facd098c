#include "figures/merge/parts.h"

/* Frees the map, but for its keys. */
static void keep_only_keys(Store *store, PieceMap *map)
{
    store->merged = map->index;
    map->index = (Index){0};
    piece_map_free(map);
}

static void find_homes(Store *store, const ContactArray *contacts)
{
    Job *job = store->request->job;
    const PieceMap *cut = &store->cut;
    for (size_t i = 0; i < cut->joined.count; i++) {
        array_push(&store->homes, cut->joined.items[i].key, &job->status);
        array_push(&store->outcome, place_of(PLACE_JOINED, 0), &job->status);
    }
    for (size_t i = 0; i < contacts->count && job_ok(job); i++)
        store->homes.items[index_find(&cut->index, contacts->items[i].piece)] =
            contacts->items[i].figure;
}

/* One part of each figure, however often it enters this block. */
static PieceMap take_connected(Store *store, const ContactArray *contacts)
{
    const Request *request = store->request;
    PieceMap *cut = &store->cut;
    PieceMap parts = {0};
    find_homes(store, contacts);
    for (size_t i = 0; i < cut->joined.count && piece_map_piece(cut, i, request); i++)
        piece_map_add(&parts, store->homes.items[i], &cut->joined.items[i].piece, request);
    keep_only_keys(store, cut);
    return parts;
}

void parts_loosen(Store *store)
{
    PieceMap *cut = &store->cut;
    for (size_t i = 0; i < cut->joined.count && piece_map_piece(cut, i, store->request); i++) {
        const Piece *piece = &cut->joined.items[i].piece;
        piece_map_add(&store->loose.recent, piece->value, piece, store->request);
    }
    piece_map_free(cut);
}

static PieceMap take_loose(Store *store)
{
    const Request *request = store->request;
    Status *status = &request->job->status;
    parts_loosen(store);
    PieceMap parts = store->loose.recent;
    store->loose.recent = (PieceMap){0};
    for (size_t i = 0; request->needs & NEED_LABELS && i < parts.joined.count; i++)
        if (array_push(&store->homes, parts.joined.items[i].key, status))
            index_add(&store->merged, parts.joined.items[i].key, status);
    return parts;
}

PieceMap parts_take(Store *store, const ContactArray *contacts)
{
    return request_wants_connected(store->request) ? take_connected(store, contacts)
                                                   : take_loose(store);
}

/* A figure takes the place of its first piece, which is one of this block's. */
static void store_in_place(Store *store, PieceMap *figures)
{
    const Request *request = store->request;
    for (size_t i = 0; i < figures->joined.count && piece_map_piece(figures, i, request); i++) {
        const Piece *figure = &figures->joined.items[i].piece;
        store->band = partition_band_at(&request->partition, key_row(figure->first));
        store->outcome.items[index_find(&store->merged, figure->first)] = store_add(store, figure);
    }
}

/* Figures that need not be connected have no places yet, and come in any order. */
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

void parts_store_figures(Store *store, PieceMap *figures)
{
    (request_wants_connected(store->request) ? store_in_place : store_in_order)(store, figures);
    piece_map_free(figures);
}
