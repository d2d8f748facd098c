/* Lays the rows of a mosaic's files side by side, and over each other. */
#include "image/reader.h"

#include "base/sort.h"
#include "image/source_reader.h"

enum { FEW_FILES = 32 };

/* Columns in which the same files lie over each other. */
typedef struct {
    Run cols;
    size_t first, count; /* in `stacks`, from the bottom up */
} Lane;

typedef struct {
    size_t source;
    Box box; /* within the window */
    SourceRow row;
} Active;

struct RunReader {
    SourceRequest request;
    bool wants_gaps;
    bool selects_uncovered; /* the pixels in no file, which have this value: */
    uint64_t uncovered_value;
    SourceReader **readers; /* one for each source, or one for memory */

    Box window;
    int32_t y, next_change;
    KeyedArray waiting; /* sources in the window, by their top row */
    size_t admitted;
    ARRAY(Active) active; /* in the order of the sources */
    ARRAY(Lane) lanes;
    ARRAY(size_t) stacks; /* indices in `active` */

    RunList runs, gaps, scratch[4];
    RunRow row;
};

static size_t reader_count(const Image *image)
{
    return MAX(image->source_count, 1);
}

/* Pixels in no file have the first file's nodata value, if it has one. */
static void judge_uncovered(RunReader *reader)
{
    const Image *image = reader->request.image;
    const Selection *selection = reader->request.selection;
    bool matters = selection->keep_nodata && image->source_count && !image->has_zero_ground;
    const char *nodata = matters ? source_notes(image->sources, selection->band)->nodata : "";
    reader->uncovered_value = value_of_nodata(nodata, image->type);
    reader->selects_uncovered =
        (*nodata || image->has_zero_ground) && selection_has(selection, reader->uncovered_value);
}

RunReader *run_reader_open(Job *job, const Image *image, const Selection *selection,
                           unsigned extras)
{
    RunReader *reader = job_ok(job) ? memory_new(1, sizeof *reader, &job->status) : NULL;
    if (!reader)
        return NULL;
    reader->wants_gaps = extras & READ_GAPS;
    reader->request = (SourceRequest){.job = job,
                                      .image = image,
                                      .selection = selection,
                                      .values = extras & READ_VALUES,
                                      .gaps = reader->wants_gaps || image->has_overlaps};
    judge_uncovered(reader);
    reader->readers = memory_new(reader_count(image), sizeof *reader->readers, &job->status);
    if (!reader->readers)
        run_reader_close(&reader);
    return reader;
}

static Box source_window(const RunReader *reader, size_t source)
{
    const Image *image = reader->request.image;
    return image->source_count ? box_intersect(image->sources[source].header.box, reader->window)
                               : reader->window;
}

/* Lets go of the files that end above this row. Of a few, all stay open for the next window. */
static void retire(RunReader *reader, int32_t y)
{
    size_t kept = 0;
    for (size_t i = 0; i < reader->active.count; i++) {
        Active active = reader->active.items[i];
        if (active.box.bottom > y)
            reader->active.items[kept++] = active;
        else if (reader->request.image->source_count > 4)
            source_reader_close(&reader->readers[active.source]);
    }
    reader->active.count = kept;
}

void run_reader_start(RunReader *reader, Box window)
{
    if (!reader)
        return;
    Status *status = &reader->request.job->status;
    retire(reader, INT32_MAX);
    reader->window = box_is_empty(window) ? (Box){0} : window;
    reader->y = reader->next_change = reader->window.top;
    reader->waiting.count = reader->admitted = 0;
    for (size_t i = 0; i < reader_count(reader->request.image); i++) {
        Box box = source_window(reader, i);
        if (!box_is_empty(box))
            array_push(&reader->waiting, ((Keyed){(uint64_t)box.top, i}), status);
    }
    sort_keyed(reader->waiting.items, reader->waiting.count, status);
}

static int compare_sources(const void *a, const void *b)
{
    return COMPARE(((const Active *)a)->source, ((const Active *)b)->source);
}

static void admit(RunReader *reader)
{
    Status *status = &reader->request.job->status;
    reader->next_change = reader->window.bottom;
    for (; reader->admitted < reader->waiting.count; reader->admitted++) {
        size_t source = reader->waiting.items[reader->admitted].value;
        Active active = {.source = source, .box = source_window(reader, source)};
        if (active.box.top > reader->y) {
            reader->next_change = active.box.top;
            break;
        }
        array_push(&reader->active, active, status);
    }
    for (size_t i = 0; i < reader->active.count; i++)
        reader->next_change = MIN(reader->next_change, reader->active.items[i].box.bottom);
    if (reader->active.count > 1)
        qsort(reader->active.items, reader->active.count, sizeof(Active), compare_sources);
    reader->request.crowded = reader->active.count > FEW_FILES;
}

/* The distinct columns at which the window or a file starts or ends. */
static void find_edges(const RunReader *reader, KeyedArray *edges, Status *status)
{
    for (size_t i = 0; i <= reader->active.count; i++) {
        Box box = i < reader->active.count ? reader->active.items[i].box : reader->window;
        array_push(edges, (Keyed){.key = (uint64_t)box.left}, status);
        array_push(edges, (Keyed){.key = (uint64_t)box.right}, status);
    }
    sort_keyed(edges->items, edges->count, status);
    size_t kept = 0;
    for (size_t i = 0; i < edges->count; i++)
        if (!kept || edges->items[i].key != edges->items[kept - 1].key)
            edges->items[kept++] = edges->items[i];
    edges->count = kept;
}

static void plan_lanes(RunReader *reader)
{
    Status *status = &reader->request.job->status;
    KeyedArray edges = {0};
    KeyedArray covers = {0}; /* a lane, and a file in it */
    find_edges(reader, &edges, status);
    for (size_t i = 0; i < reader->active.count && status_ok(status); i++) {
        Box box = reader->active.items[i].box;
        for (size_t lane = search_keyed(edges.items, edges.count, (uint64_t)box.left);
             edges.items[lane].key < (uint64_t)box.right; lane++)
            array_push(&covers, ((Keyed){lane, i}), status);
    }
    sort_keyed(covers.items, covers.count, status);
    reader->lanes.count = reader->stacks.count = 0;
    for (size_t i = 0, cover = 0; i + 1 < edges.count; i++) {
        Lane lane = {{(int32_t)edges.items[i].key, (int32_t)edges.items[i + 1].key}, cover, 0};
        for (; cover < covers.count && covers.items[cover].key == i; cover++, lane.count++)
            array_push(&reader->stacks, covers.items[cover].value, status);
        array_push(&reader->lanes, lane, status);
    }
    array_free(&edges);
    array_free(&covers);
}

static void read_active(RunReader *reader, Active *active)
{
    SourceReader **source = &reader->readers[active->source];
    const Image *image = reader->request.image;
    if (!*source)
        *source = source_reader_open(&reader->request,
                                     image->source_count ? &image->sources[active->source] : NULL);
    if (!*source)
        return;
    if (reader->y == active->box.top)
        source_reader_start(*source, active->box);
    active->row = source_reader_row(*source, reader->y);
}

static void add_uncovered(RunReader *reader, RunView cols)
{
    const SourceRequest *request = &reader->request;
    Status *status = &request->job->status;
    if (!request->image->has_zero_ground)
        run_list_append(&reader->gaps, cols, status);
    cols.values = request->values ? &reader->uncovered_value : NULL;
    if (reader->selects_uncovered)
        run_list_append(&reader->runs, cols, status);
}

static RunList *cleared(RunList *list)
{
    run_list_clear(list);
    return list;
}

/* From the top file down, each gives its valid pixels to the columns that are still open. The
 * bottom one gives all that it has, which matters with --keep-nodata. */
static void add_stack(RunReader *reader, const Lane *lane, RunView open)
{
    Status *status = &reader->request.job->status;
    RunList *part = &reader->scratch[0];
    RunList *valid = &reader->scratch[1];
    RunList *taken = cleared(&reader->scratch[2]);
    RunList *still_open = &reader->scratch[3];
    for (size_t level = lane->count; level-- && open.count;) {
        SourceRow row = reader->active.items[reader->stacks.items[lane->first + level]].row;
        run_list_append_common(cleared(part), row.selected, open, status);
        run_list_append_rest(cleared(valid), run_list_view(part), level ? row.gaps : (RunView){0},
                             status);
        run_list_append_union(cleared(part), run_list_view(taken), run_list_view(valid), status);
        run_list_append(cleared(taken), run_list_view(part), status);
        run_list_append_common(cleared(part), row.gaps, open, status);
        run_list_append(cleared(still_open), run_list_view(part), status);
        open = run_list_view(still_open);
    }
    run_list_append(&reader->runs, run_list_view(taken), status);
    run_list_append(&reader->gaps, open, status);
}

static SourceRow compose(RunReader *reader)
{
    Status *status = &reader->request.job->status;
    if (reader->lanes.count == 1 && reader->active.count == 1)
        return reader->active.items[0].row;
    run_list_clear(&reader->runs);
    run_list_clear(&reader->gaps);
    for (size_t i = 0; i < reader->lanes.count; i++) {
        const Lane *lane = &reader->lanes.items[i];
        RunView cols = {&lane->cols, NULL, 1};
        if (lane->count == 1) {
            SourceRow row = reader->active.items[reader->stacks.items[lane->first]].row;
            run_list_append_common(&reader->runs, row.selected, cols, status);
            run_list_append_common(&reader->gaps, row.gaps, cols, status);
        } else if (lane->count) {
            add_stack(reader, lane, cols);
        } else {
            add_uncovered(reader, cols);
        }
    }
    return (SourceRow){run_list_view(&reader->runs), run_list_view(&reader->gaps)};
}

static SourceRow read_sources(RunReader *reader)
{
    Job *job = reader->request.job;
    if (reader->y == reader->next_change && job_ok(job)) {
        retire(reader, reader->y);
        admit(reader);
        plan_lanes(reader);
    }
    for (size_t i = 0; i < reader->active.count && job_ok(job); i++)
        read_active(reader, &reader->active.items[i]);
    return job_ok(job) ? compose(reader) : (SourceRow){0};
}

static SourceRow read_derived(RunReader *reader)
{
    const Image *image = reader->request.image;
    Run cols = {reader->window.left, reader->window.right};
    image->make_row(image->maker, reader->y, cols, cleared(&reader->runs));
    return (SourceRow){.selected = run_list_view(&reader->runs)};
}

const RunRow *run_reader_next(RunReader *reader)
{
    if (!reader || reader->y >= reader->window.bottom)
        return NULL;
    Job *job = reader->request.job;
    SourceRow row = reader->request.image->make_row ? read_derived(reader) : read_sources(reader);
    reader->row = (RunRow){.y = reader->y++,
                           .count = row.selected.count,
                           .runs = row.selected.runs,
                           .values = row.selected.values,
                           .gap_count = reader->wants_gaps ? row.gaps.count : 0,
                           .gaps = row.gaps.runs};
    return job_ok(job) ? &reader->row : NULL;
}

void run_reader_close(RunReader **handle)
{
    RunReader *reader = *handle;
    if (!reader)
        return;
    for (size_t i = 0; reader->readers && i < reader_count(reader->request.image); i++)
        source_reader_close(&reader->readers[i]);
    free(reader->readers);
    array_free(&reader->waiting);
    array_free(&reader->active);
    array_free(&reader->lanes);
    array_free(&reader->stacks);
    run_list_free(&reader->runs);
    run_list_free(&reader->gaps);
    for (size_t i = 0; i < COUNT_OF(reader->scratch); i++)
        run_list_free(&reader->scratch[i]);
    free(reader);
    *handle = NULL;
}
