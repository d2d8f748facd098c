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
    const Census *census;
    RunReader *runs;
    Words own_ids;  /* of the figures in census->order */
    Words home_ids; /* of those in census->homes */
    size_t next_ticket, newest_figure;
    LabelledRuns above, here;

    RunArray kept;
    Words ids, firsts;
    LabelRow row;
};

static int owner_of_first(uint64_t first, const void *reader)
{
    return survey_owner(((const LabelReader *)reader)->census->survey, first);
}

static uint64_t id_of_first(uint64_t first, const void *user)
{
    const LabelReader *reader = user;
    const KeyedArray *order = &reader->census->order;
    return reader->own_ids.items[search_keyed(order->items, order->count, first)];
}

LabelReader *label_reader_open(const Census *census)
{
    const Survey *survey = census->survey;
    Job *job = survey->job;
    LabelReader made = {.census = census};
    for (Figure figure = {0}; census_next(census, &figure);)
        array_push(&made.own_ids, figure_is_wanted(survey, &figure) ? (uint64_t)figure.id : 0,
                   &job->status);
    array_append(&made.home_ids, census->homes.items, census->homes.count, &job->status);
    lookup_all(job->topo, &(Directory){owner_of_first, id_of_first, &made}, made.home_ids.items,
               made.home_ids.count);
    LabelReader *reader = job_ok(job) ? memory_new(1, sizeof *reader, &job->status) : NULL;
    if (!reader) {
        array_free(&made.own_ids);
        array_free(&made.home_ids);
        return NULL;
    }
    *reader = made;
    reader->runs = run_reader_open(job, survey->image, &survey->selection,
                                   survey_tells_values(survey) ? READ_VALUES : 0);
    run_reader_start(reader->runs, survey->partition.block);
    return reader;
}

static Label changed(const Census *census)
{
    const Survey *survey = census->survey;
    status_fail(&survey->job->status, "%s: the file changed while it was read",
                survey->image->name);
    return (Label){0};
}

static Label home_label(const LabelReader *reader, size_t home)
{
    return home == INDEX_NONE
               ? changed(reader->census)
               : (Label){reader->home_ids.items[home], reader->census->homes.items[home]};
}

/* Most tickets start a figure, which is then the next in order. */
static Label label_of_next_ticket(LabelReader *reader)
{
    const Census *census = reader->census;
    if (reader->next_ticket == census->tickets.count)
        return changed(census);
    uint64_t first = census->tickets.items[reader->next_ticket++];
    size_t home = index_find(&census->cut.index, first);
    if (home != INDEX_NONE)
        return home_label(reader, home);
    const Keyed *order = census->order.items;
    while (order[reader->newest_figure].key < first)
        reader->newest_figure++;
    size_t figure = order[reader->newest_figure].key == first
                        ? reader->newest_figure
                        : search_keyed(order, reader->newest_figure, first);
    return (Label){reader->own_ids.items[figure], first};
}

static Label label_of_run(LabelReader *reader, Run run, uint64_t value, size_t *nearest)
{
    const Census *census = reader->census;
    const LabelledRuns *above = &reader->above;
    int32_t reach = survey_reach(census->survey);
    while (*nearest < above->count && above->items[*nearest].run.end + reach <= run.start)
        ++*nearest;
    for (size_t k = *nearest; k < above->count && above->items[k].run.start < run.end + reach; k++)
        if (above->items[k].value == value)
            return above->items[k].label;
    return survey_wants_connected(census->survey)
               ? label_of_next_ticket(reader)
               : home_label(reader, index_find(&census->loose.index, value));
}

const LabelRow *label_reader_next(LabelReader *reader)
{
    const RunRow *row = reader ? run_reader_next(reader->runs) : NULL;
    if (!row)
        return NULL;
    Status *status = &reader->census->survey->job->status;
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
