#include "figures/core/store.h"

#include "blocks/reading_order.h"

enum { FETCH_AHEAD = 12 };

void store_fill(Store *store, size_t place, const Piece *figure)
{
    store->order.items[place].value = store->records.count;
    record_append(&store->records, figure, store->request->needs, &store->request->job->status);
}

void store_add(Store *store, const Piece *figure)
{
    KeyedArray *order = &store->order;
    if (request_wants_connected(store->request))
        store_fill(store, search_keyed(order->items, order->count, figure->first), figure);
    else if (array_push(order, (Keyed){.key = figure->first}, &store->request->job->status))
        store_fill(store, order->count - 1, figure);
}

static void tidy_order(Store *store)
{
    KeyedArray *order = &store->order;
    size_t kept = 0;
    for (size_t i = 0; i < order->count; i++) {
        order->items[kept] = order->items[i];
        kept += order->items[i].value < PLACE_OPEN;
    }
    order->count = kept;
    if (!request_wants_connected(store->request))
        sort_keyed(order->items, order->count, &store->request->job->status);
}

/* Blocks of whole rows follow each other in reading order, so each counts as one line. */
static size_t line_of(const Request *request, uint64_t first)
{
    const Partition *partition = &request->partition;
    return partition->grid.cols == 1 ? 0 : (size_t)(key_row(first) - partition->block.top);
}

void store_number(Store *store)
{
    const Request *request = store->request;
    Job *job = request->job;
    counters_phase(&job->counters, "number");
    size_t lines = (size_t)box_height(request->partition.block);
    if (request->partition.grid.cols == 1)
        lines = MIN(lines, 1);
    tidy_order(store);
    store->ids_before = memory_new(lines, sizeof *store->ids_before, &job->status);
    for (size_t i = 0; i < store->order.count && job_ok(job); i++)
        store->ids_before[line_of(request, store->order.items[i].key)]++;
    store->total = reading_order_offsets(job->topo, store->ids_before, lines);
}

bool store_next(const Store *store, Figure *figure)
{
    const Request *request = store->request;
    if (figure->walked == store->order.count || !job_ok(request->job))
        return false;
    size_t soon = MIN(figure->walked + FETCH_AHEAD, store->order.count - 1);
    __builtin_prefetch(store->records.items + store->order.items[soon].value);
    Keyed entry = store->order.items[figure->walked++];
    size_t line = line_of(request, entry.key);
    if (!figure->id || line != line_of(request, figure->piece.first))
        figure->id = store->ids_before[line];
    figure->id++;
    figure->square_side = store->square_sides ? store->square_sides[figure->walked - 1] : 0;
    figure->hull =
        record_read(store->records.items + entry.value, entry.key, request->needs, &figure->piece);
    return true;
}

void store_free(Store *store)
{
    array_free(&store->records);
    array_free(&store->order);
    border_free(&store->border);
    piece_map_free(&store->cut);
    piece_map_free(&store->loose);
    array_free(&store->homes);
    array_free(&store->piece_ids);
    free(store->ids_before);
    free(store->square_sides);
}
