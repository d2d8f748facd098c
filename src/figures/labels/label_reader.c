#include "figures/labels/label_reader.h"

#include "image/reader.h"
#include "runs/run_pairs.h"

#define ID_UNKNOWN UINT64_MAX

typedef struct {
    Run run;
    uint64_t value;
    Label label;
} LabelledRun;

typedef ARRAY(LabelledRun) LabelledRuns;

struct LabelReader {
    PieceLabels *labels;
    const Request *request;
    RunReader *runs;
    uint64_t next_place;
    LabelledRuns above, here;

    RunArray kept;
    ARRAY(uint64_t) ids, addresses;
    LabelRow row;
};

LabelReader *label_reader_open(PieceLabels *labels)
{
    const Request *request = labels->store->request;
    Job *job = request->job;
    LabelReader *reader = job_ok(job) ? memory_new(1, sizeof *reader, &job->status) : NULL;
    if (!reader)
        return NULL;
    *reader =
        (LabelReader){labels, request,
                      .runs = run_reader_open(job, request->image, &request->selection,
                                              request_tells_values(request) ? READ_VALUES : 0)};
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
        size_t merged = index_find(&labels->store->merged, value);
        label = merged == INDEX_NONE ? NULL : &labels->by_merged.items[merged];
    } else if (reader->next_place < labels->store->settled) {
        label = spool_item(&labels->by_place, reader->next_place++, sizeof *label, false);
    }
    if (!label)
        status_fail(&request->job->status, "%s: the file changed while it was read",
                    request->image->name);
    return label ? *label : (Label){0};
}

static void inherit_labels(LabelReader *reader, const RunRow *row)
{
    LabelledRun *here = reader->here.items;
    const LabelledRun *above = reader->above.items;
    for (size_t i = 0; i < row->count; i++)
        here[i] = (LabelledRun){row->runs[i], row->values ? row->values[i] : 0, {ID_UNKNOWN, 0}};
    reader->here.count = row->count;
    for (RunPairs pair = run_pairs(RUN_SERIES(&reader->here), RUN_SERIES(&reader->above),
                                   request_reach(reader->request));
         run_pairs_next(&pair);)
        if (here[pair.a].value == above[pair.b].value)
            here[pair.a].label = above[pair.b].label;
}

const LabelRow *label_reader_next(LabelReader *reader)
{
    const RunRow *row = reader ? run_reader_next(reader->runs) : NULL;
    if (!row)
        return NULL;
    Status *status = &reader->request->job->status;
    LabelledRuns done = reader->above;
    reader->above = reader->here;
    reader->here = (LabelledRuns){done.items, 0, done.capacity};
    if (!array_reserve(&reader->here, row->count, status) ||
        !array_reserve(&reader->kept, row->count, status) ||
        !array_reserve(&reader->ids, row->count, status) ||
        !array_reserve(&reader->addresses, row->count, status))
        return NULL;
    inherit_labels(reader, row);
    size_t kept = 0;
    for (size_t i = 0; i < row->count; i++) {
        LabelledRun *run = &reader->here.items[i];
        if (run->label.id == ID_UNKNOWN)
            run->label = label_of_new_piece(reader, run->value);
        reader->kept.items[kept] = run->run;
        reader->ids.items[kept] = run->label.id;
        reader->addresses.items[kept] = run->label.address;
        kept += run->label.id != 0;
    }
    reader->row = (LabelRow){
        {.y = row->y, .count = kept, .runs = reader->kept.items, .values = reader->ids.items},
        reader->addresses.items};
    return status_ok(status) ? &reader->row : NULL;
}

void label_reader_close(LabelReader **handle)
{
    LabelReader *reader = *handle;
    if (!reader)
        return;
    run_reader_close(&reader->runs);
    array_free(&reader->above);
    array_free(&reader->here);
    array_free(&reader->kept);
    array_free(&reader->ids);
    array_free(&reader->addresses);
    free(reader);
    *handle = NULL;
}
