#include "figures/labels/label_reader.h"

#include "figures/core/lookup.h"
#include "image/reader.h"

typedef ARRAY(uint64_t) Words;

typedef struct {
    uint64_t id; /* 0 if the figure is left out */
    uint64_t first;
} Label;

typedef struct {
    Run run;
    uint64_t value;
    Label label;
} LabelledRun;

typedef ARRAY(LabelledRun) LabelledRuns;

struct LabelReader {
    const Store *store;
    RunReader *runs;
    Words own_ids;  /* of the figures in store->order */
    Words home_ids; /* of those in store->homes */
    size_t next_piece_id, newest_figure;
    LabelledRuns above, here;

    RunArray kept;
    Words ids, firsts;
    LabelRow row;
};

static int owner_of_first(uint64_t first, const void *reader)
{
    return request_owner(((const LabelReader *)reader)->store->request, first);
}

static uint64_t id_of_first(uint64_t first, const void *user)
{
    const LabelReader *reader = user;
    const KeyedArray *order = &reader->store->order;
    return reader->own_ids.items[search_keyed(order->items, order->count, first)];
}

LabelReader *label_reader_open(const Store *store)
{
    const Request *request = store->request;
    Job *job = request->job;
    LabelReader made = {.store = store};
    for (Figure figure = {0}; store_next(store, &figure);)
        array_push(&made.own_ids, figure_is_wanted(request, &figure) ? (uint64_t)figure.id : 0,
                   &job->status);
    array_append(&made.home_ids, store->homes.items, store->homes.count, &job->status);
    lookup_all(job->topo, &(Directory){owner_of_first, id_of_first, &made}, made.home_ids.items,
               made.home_ids.count);
    LabelReader *reader = job_ok(job) ? memory_new(1, sizeof *reader, &job->status) : NULL;
    if (!reader) {
        array_free(&made.own_ids);
        array_free(&made.home_ids);
        return NULL;
    }
    *reader = made;
    reader->runs = run_reader_open(job, request->image, &request->selection,
                                   request_tells_values(request) ? READ_VALUES : 0);
    run_reader_start(reader->runs, request->partition.block);
    return reader;
}

static Label changed(const Store *store)
{
    const Request *request = store->request;
    status_fail(&request->job->status, "%s: the file changed while it was read",
                request->image->name);
    return (Label){0};
}

static Label home_label(const LabelReader *reader, size_t home)
{
    return home == INDEX_NONE
               ? changed(reader->store)
               : (Label){reader->home_ids.items[home], reader->store->homes.items[home]};
}

/* Most piece ids start a figure, which is then the next in order. */
static Label label_of_next_piece(LabelReader *reader)
{
    const Store *store = reader->store;
    if (reader->next_piece_id == store->piece_ids.count)
        return changed(store);
    uint64_t first = store->piece_ids.items[reader->next_piece_id++];
    size_t home = index_find(&store->cut.index, first);
    if (home != INDEX_NONE)
        return home_label(reader, home);
    const Keyed *order = store->order.items;
    while (order[reader->newest_figure].key < first)
        reader->newest_figure++;
    size_t figure = order[reader->newest_figure].key == first
                        ? reader->newest_figure
                        : search_keyed(order, reader->newest_figure, first);
    return (Label){reader->own_ids.items[figure], first};
}

static Label label_of_run(LabelReader *reader, Run run, uint64_t value, size_t *nearest)
{
    const Store *store = reader->store;
    const LabelledRuns *above = &reader->above;
    int32_t reach = request_reach(store->request);
    while (*nearest < above->count && above->items[*nearest].run.end + reach <= run.start)
        ++*nearest;
    for (size_t k = *nearest; k < above->count && above->items[k].run.start < run.end + reach; k++)
        if (above->items[k].value == value)
            return above->items[k].label;
    return request_wants_connected(store->request)
               ? label_of_next_piece(reader)
               : home_label(reader, index_find(&store->loose.index, value));
}

const LabelRow *label_reader_next(LabelReader *reader)
{
    const RunRow *row = reader ? run_reader_next(reader->runs) : NULL;
    if (!row)
        return NULL;
    Status *status = &reader->store->request->job->status;
    LabelledRuns done = reader->above;
    reader->above = reader->here;
    reader->here = (LabelledRuns){done.items, 0, done.capacity};
    if (!array_reserve(&reader->here, row->count, status) ||
        !array_reserve(&reader->kept, row->count, status) ||
        !array_reserve(&reader->ids, row->count, status) ||
        !array_reserve(&reader->firsts, row->count, status))
        return NULL;
    size_t kept = 0;
    for (size_t i = 0, nearest = 0; i < row->count; i++) {
        uint64_t value = row->values ? row->values[i] : 0;
        Label label = label_of_run(reader, row->runs[i], value, &nearest);
        reader->here.items[reader->here.count++] = (LabelledRun){row->runs[i], value, label};
        reader->kept.items[kept] = row->runs[i];
        reader->ids.items[kept] = label.id;
        reader->firsts.items[kept] = label.first;
        kept += label.id != 0;
    }
    reader->row = (LabelRow){
        {.y = row->y, .count = kept, .runs = reader->kept.items, .values = reader->ids.items},
        reader->firsts.items};
    return status_ok(status) ? &reader->row : NULL;
}

void label_reader_close(LabelReader **handle)
{
    LabelReader *reader = *handle;
    if (!reader)
        return;
    run_reader_close(&reader->runs);
    array_free(&reader->own_ids);
    array_free(&reader->home_ids);
    array_free(&reader->above);
    array_free(&reader->here);
    array_free(&reader->kept);
    array_free(&reader->ids);
    array_free(&reader->firsts);
    free(reader);
    *handle = NULL;
}
