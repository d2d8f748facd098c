#include "figures/labels/label_reader.h"

#include "figures/labels/value_labels.h"
#include "image/reader.h"

/* A row of all selected runs, those of small figures too. The last run is followed by one that
 * lies beyond every other. */
typedef struct {
    RunArray runs;
    ARRAY(uint64_t) values, ids, addresses;
} LabelledRuns;

struct LabelReader {
    PieceLabels *labels;
    const Request *request;
    RunReader *runs;
    uint64_t next_place;
    ValueLabels by_value;
    LabelledRuns above, here, kept;
    LabelRow row;
};

LabelReader *label_reader_open(PieceLabels *labels)
{
    const Request *request = labels->store->request;
    Job *job = request->job;
    LabelReader *reader = job_ok(job) ? memory_new(1, sizeof *reader, &job->status) : NULL;
    if (!reader)
        return NULL;
    unsigned extras = (request_tells_values(request) ? READ_VALUES : 0) |
                      (request->options.picture_path ? READ_GAPS : 0);
    *reader = (LabelReader){
        labels, request, .runs = run_reader_open(job, request->image, &request->selection, extras)};
    run_reader_start(reader->runs, request->partition.block);
    return reader;
}

/* For a run that touches none above it. */
static Label label_of_new_piece(LabelReader *reader, uint64_t value)
{
    PieceLabels *labels = reader->labels;
    const Request *request = reader->request;
    const Label *label = NULL;
    if (!request_wants_connected(request)) {
        label = value_labels_find(&reader->by_value, labels, value);
    } else if (reader->next_place < labels->store->settled) {
        label = spool_item(&labels->by_place, reader->next_place++, sizeof *label, false);
    }
    if (!label)
        status_fail(&request->job->status, "%s: the file changed while it was read",
                    request->image->name);
    return label ? *label : (Label){0};
}

static bool reserve_runs(LabelledRuns *row, size_t count, Status *status)
{
    row->runs.count = 0;
    return array_reserve(&row->runs, count + 1, status) &&
           array_reserve(&row->values, count + 1, status) &&
           array_reserve(&row->ids, count + 1, status) &&
           array_reserve(&row->addresses, count + 1, status);
}

static void free_runs(LabelledRuns *row)
{
    array_free(&row->runs);
    array_free(&row->values);
    array_free(&row->ids);
    array_free(&row->addresses);
}

static void label_runs(LabelReader *reader, const RunRow *row)
{
    const LabelledRuns *above = &reader->above;
    const Run *over = above->runs.items;
    uint64_t *ids = reader->here.ids.items;
    uint64_t *addresses = reader->here.addresses.items;
    int32_t reach = request_reach(reader->request);
    for (size_t i = 0, nearest = 0, count = row->count; i < count; i++) {
        Run run = row->runs[i];
        /* Most runs skip up to two, which as a loop could not be predicted. */
        nearest += over[nearest].end <= run.start - reach;
        nearest += over[nearest].end <= run.start - reach;
        while (over[nearest].end <= run.start - reach)
            nearest++;
        size_t k = nearest;
        while (row->values && over[k].start - reach < run.end &&
               above->values.items[k] != row->values[i])
            k++;
        Label label = over[k].start - reach < run.end
                          ? (Label){above->ids.items[k], above->addresses.items[k]}
                          : label_of_new_piece(reader, reader->here.values.items[i]);
        ids[i] = label.id;
        addresses[i] = label.address;
    }
}

static bool copy_runs(LabelledRuns *own, const RunRow *row, Status *status)
{
    if (!reserve_runs(own, row->count, status))
        return false;
    array_append(&own->runs, row->runs, row->count, status);
    own->runs.items[row->count] = (Run){INT32_MAX, INT32_MAX};
    if (row->values && row->count)
        memcpy(own->values.items, row->values, row->count * sizeof *row->values);
    else
        memset(own->values.items, 0, row->count * sizeof *row->values);
    return true;
}

static void drop_small_figures(const LabelledRuns *all, LabelledRuns *kept)
{
    size_t count = 0;
    for (size_t i = 0; i < all->runs.count; i++) {
        kept->runs.items[count] = all->runs.items[i];
        kept->values.items[count] = all->values.items[i];
        kept->ids.items[count] = all->ids.items[i];
        kept->addresses.items[count] = all->addresses.items[i];
        count += all->ids.items[i] != 0;
    }
    kept->runs.count = count;
}

const LabelRow *label_reader_next(LabelReader *reader)
{
    const RunRow *row = reader ? run_reader_next(reader->runs) : NULL;
    if (!row)
        return NULL;
    Status *status = &reader->request->job->status;
    LabelledRuns done = reader->above;
    reader->above = reader->here;
    reader->here = done;
    if ((!reader->above.runs.items && !copy_runs(&reader->above, &(RunRow){0}, status)) ||
        !copy_runs(&reader->here, row, status))
        return NULL;
    value_labels_advance(&reader->by_value, reader->labels, row->y);
    label_runs(reader, row);
    const LabelledRuns *shown = &reader->here;
    if (reader->request->options.min_pixels > 1 &&
        reserve_runs(&reader->kept, row->count, status)) {
        drop_small_figures(shown, &reader->kept);
        shown = &reader->kept;
    }
    reader->row = (LabelRow){
        {row->y, shown->runs.count, shown->runs.items, shown->ids.items, row->gap_count, row->gaps},
        shown->addresses.items,
        shown->values.items};
    return status_ok(status) ? &reader->row : NULL;
}

void label_reader_close(LabelReader **handle)
{
    LabelReader *reader = *handle;
    if (!reader)
        return;
    run_reader_close(&reader->runs);
    value_labels_free(&reader->by_value);
    free_runs(&reader->above);
    free_runs(&reader->here);
    free_runs(&reader->kept);
    free(reader);
    *handle = NULL;
}
