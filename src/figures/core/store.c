#include "figures/core/store.h"

#include "blocks/reading_order.h"

enum { FETCH_AHEAD = 16, PEEK_AHEAD = 4 };

void store_open(Store *store, const Request *request)
{
    Job *job = request->job;
    const Partition *partition = &request->partition;
    *store = (Store){.request = request,
                     .records = {.scratch = &job->scratch},
                     .places = {.scratch = &job->scratch},
                     .borders = memory_new((size_t)partition->bands, sizeof(Border), &job->status)};
    value_parts_open(&store->loose, job);
    size_t lines =
        (size_t)(partition->grid.cols == 1 ? partition->bands : box_height(partition->block));
    store->lines.items = memory_new(lines, sizeof(IdLine), &job->status);
    store->lines.count = store->lines.capacity = store->lines.items ? lines : 0;
}

void store_settle(Store *store)
{
    spool_append(&store->places, store->recent.items, store->recent.count * sizeof(uint64_t));
    store->settled += store->recent.count;
    store->recent.count = 0;
}

uint64_t store_add(Store *store, const Piece *figure)
{
    if (!store_count_figure(store, figure->first, figure->sums.pixels))
        return place_of(PLACE_SMALL, 1);
    uint64_t offset = store->records.size;
    uint8_t *room = spool_begin_entry(&store->records, record_most_size(store->request, figure));
    if (room)
        spool_end_entry(&store->records, room, record_write(room, store->request, figure));
    return place_of(PLACE_RECORD, offset);
}

static int64_t offsets_of_lines(const Store *store, int64_t *counts)
{
    Topology *topo = store->request->job->topo;
    size_t lines = counts ? store->lines.count : 0;
    const Partition *partition = &store->request->partition;
    return partition->grid.cols == 1 ? band_order_offsets(topo, counts, partition->bands)
                                     : reading_order_offsets(topo, counts, lines);
}

void store_number(Store *store)
{
    Job *job = store->request->job;
    counters_phase(&job->counters, "number");
    store_settle(store);
    int64_t *counts = memory_new(store->lines.count, sizeof *counts, &job->status);
    for (size_t i = 0; counts && i < store->lines.count; i++)
        counts[i] = store->lines.items[i].figures;
    store->total = offsets_of_lines(store, counts);
    for (size_t i = 0; counts && i < store->lines.count; i++)
        store->lines.items[i].ids_before = counts[i];
    free(counts);
}

int64_t store_count_wanted(const Store *store, int64_t *before)
{
    bool all_are_wanted = store->request->options.min_pixels <= 1;
    for (size_t i = 0; before && i < store->lines.count; i++)
        before[i] =
            all_are_wanted ? store->lines.items[i].ids_before : store->lines.items[i].wanted;
    return all_are_wanted ? store->total : offsets_of_lines(store, before);
}

static inline void use_up_ids(const Store *store, Figure *figure, int64_t count)
{
    while (count > figure->left_in_line && figure->next_line < store->lines.count) {
        const IdLine *line = &store->lines.items[figure->next_line++];
        count -= figure->left_in_line;
        figure->left_in_line = line->figures;
        figure->id = line->ids_before;
    }
    figure->left_in_line -= count;
    figure->id += count;
}

bool store_next_place(Store *store, Figure *figure, uint64_t *offset)
{
    const Job *job = store->request->job;
    while (figure->next_place < store->settled && job_ok(job)) {
        uint64_t place = spool_word(&store->places, figure->next_place++);
        if (place_kind(place) == PLACE_CUT)
            place = store->outcome.items[place_number(place)];
        if (place_kind(place) == PLACE_SMALL)
            use_up_ids(store, figure, (int64_t)place_number(place));
        if (place_kind(place) != PLACE_RECORD)
            continue;
        use_up_ids(store, figure, 1);
        figure->number++;
        *offset = place;
        return job_ok(job);
    }
    return false;
}

bool store_next(Store *store, Figure *figure)
{
    uint64_t offset;
    if (!store_next_place(store, figure, &offset))
        return false;
    uint64_t soon = MIN(figure->next_place + FETCH_AHEAD, store->settled - 1);
    spool_prefetch(&store->records, spool_word(&store->places, soon));
    figure->record = spool_entry(&store->records, offset, &figure->record_size);
    if (figure->record)
        figure->hull = record_read(figure->record, store->request, &figure->piece);
    return figure->record;
}

const uint8_t *store_peek(Store *store, const Figure *figure)
{
    uint64_t place = figure->next_place + PEEK_AHEAD;
    const uint8_t *word =
        spool_peek(&store->places, MIN(place, store->settled - 1) * sizeof place, 0);
    if (!word)
        return NULL;
    memcpy(&place, word, sizeof place);
    const uint8_t *entry = spool_peek(&store->records, place, 1 + SMALL_RECORD_ROOM);
    return entry && *entry != SPOOL_LONG_ENTRY ? entry + 1 : NULL;
}

void store_free(Store *store)
{
    spool_free(&store->records);
    spool_free(&store->places);
    array_free(&store->recent);
    array_free(&store->lines);
    for (int band = 0; store->borders && band < store->request->partition.bands; band++)
        border_free(&store->borders[band]);
    free(store->borders);
    array_free(&store->piece_ids);
    piece_map_free(&store->cut);
    value_parts_free(&store->loose);
    index_free(&store->merged);
    array_free(&store->homes);
    array_free(&store->outcome);
}
