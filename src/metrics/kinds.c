#include "metrics/kinds.h"

#include "base/sized.h"
#include "image/beside.h"
#include "image/reader.h"

/* A row is recorded as pairs of varints: a length and one of these, or a length and CODE_CLASS plus
 * a class's number. */
enum {
    CODE_GAP,
    CODE_LANDSCAPE, /* in place of a length: a zone's number, or a cell's column */
    CODE_CLASS
};

enum { PROGRESS_ROWS = 256, MOST_RUN_BYTES = 3 * 2 * 5 };

typedef struct {
    KindImage *kinds;
    RunReader *source, *zones;
    RunList classes; /* of a row with --select */
    RunList parts;   /* where it lies in which landscape */
} KindRecorder;

static void replay_row(void *user, int32_t y, Run cols, RunList *row);

static bool begin_zones(KindImage *kinds)
{
    const Image *zones = kinds->zone_source;
    kinds->zones = (Legend){kinds->job, zones->type, MATHULL_MOST_ZONES, zones->name,
                            .advice = "which are too many zones"};
    kinds->zones.is_sparse = !sample_is_float(zones->type) && sample_bytes(zones->type) <= 4;
    return image_select(zones, NULL, &kinds->zone_selection, &kinds->job->status) &&
           image_place_beside(zones, kinds->source, kinds->job, "near", &kinds->zone_place);
}

bool kinds_begin(KindImage *kinds, Job *job, const Image *source,
                 const mathull_selection *selection, const Image *zones)
{
    mathull_selection asked;
    sized_read(&asked, sizeof asked, selection);
    bool has_two_classes = asked.values || asked.bits;
    *kinds =
        (KindImage){.image = {.width = source->width,
                              .height = source->height,
                              .type = MATHULL_UINT64,
                              .geotags = source->geotags,
                              .name = source->name,
                              .make_row = replay_row,
                              .maker = kinds},
                    .job = job,
                    .source = source,
                    .zone_source = zones,
                    .classes = {job, has_two_classes ? MATHULL_UINT8 : source->type,
                                MATHULL_MOST_CLASSES, source->name,
                                .advice = "which are too many classes; if the image is continuous, "
                                          "choose a range, as in --select 100.."},
                    .rows = {.scratch = &job->scratch},
                    .row_starts = {.scratch = &job->scratch}};
    if (!has_two_classes)
        asked.values = "..";
    if (!image_select(source, &asked, &kinds->selection, &job->status))
        return false;
    kinds->selection.is_explicit = has_two_classes;
    return !zones || begin_zones(kinds);
}

/* There is room for it. */
static void add_run(RunList *list, Run run, uint64_t value)
{
    list->runs.items[list->runs.count++] = run;
    list->values.items[list->values.count++] = value;
}

static RunView with_values(const RunList *list)
{
    return (RunView){list->runs.items, list->values.items, list->runs.count};
}

static bool make_room(RunList *list, size_t count, Status *status)
{
    bool has_room =
        array_reserve(&list->runs, count, status) && array_reserve(&list->values, count, status);
    run_list_clear(list);
    return has_room;
}

/* The selected pixels are 1, and those that are neither selected nor missing are 0. */
static RunView two_classes(KindRecorder *recorder, const RunRow *row)
{
    const KindImage *kinds = recorder->kinds;
    RunList *list = &recorder->classes;
    if (!make_room(list, 2 * (row->count + row->gap_count) + 1, &kinds->job->status))
        return (RunView){0};
    int32_t x = kinds->block.left;
    for (size_t run = 0, gap = 0; run < row->count || gap < row->gap_count;) {
        bool is_selected = gap == row->gap_count ||
                           (run < row->count && row->runs[run].start < row->gaps[gap].start);
        Run next = is_selected ? row->runs[run++] : row->gaps[gap++];
        if (x < next.start)
            add_run(list, (Run){x, next.start}, 0);
        if (is_selected)
            add_run(list, next, 1);
        x = MAX(x, next.end);
    }
    if (x < kinds->block.right)
        add_run(list, (Run){x, kinds->block.right}, 0);
    return with_values(list);
}

static void list_cells(KindRecorder *recorder)
{
    const KindImage *kinds = recorder->kinds;
    Box block = kinds->block;
    int64_t width = kinds->division->cell_width;
    if (!make_room(&recorder->parts, (size_t)(box_width(block) / width + 2), &kinds->job->status))
        return;
    for (int64_t col = block.left / width; col * width < block.right; col++)
        add_run(&recorder->parts,
                (Run){(int32_t)MAX(col * width, block.left),
                      (int32_t)MIN((col + 1) * width, block.right)},
                (uint64_t)col);
}

static void start_zones(KindRecorder *recorder)
{
    KindImage *kinds = recorder->kinds;
    Box place = kinds->zone_place;
    Box both = box_intersect(place, kinds->block);
    if (box_is_empty(both))
        return;
    Box window = {both.left - place.left, both.top - place.top, both.right - place.left,
                  both.bottom - place.top};
    if (!image_holds(kinds->zone_source, window, &kinds->job->status))
        return;
    recorder->zones =
        run_reader_open(kinds->job, kinds->zone_source, &kinds->zone_selection, READ_VALUES);
    run_reader_start(recorder->zones, window);
}

static void list_zones(KindRecorder *recorder, int32_t y)
{
    KindImage *kinds = recorder->kinds;
    Box place = kinds->zone_place;
    const RunRow *row = y >= place.top ? run_reader_next(recorder->zones) : NULL;
    if (!make_room(&recorder->parts, row ? row->count : 0, &kinds->job->status) || !row)
        return;
    for (size_t i = 0; i < row->count; i++)
        add_run(&recorder->parts,
                (Run){row->runs[i].start + place.left, row->runs[i].end + place.left},
                legend_number(&kinds->zones, row->values[i]));
}

static uint8_t *put_pair(uint8_t *at, int64_t length, uint64_t code)
{
    return varint_put(varint_put(at, (uint64_t)length), code);
}

/* The runs of one part from run `*next` on, which it moves past those that end there. `*x` is the
 * column that the record has reached. Runs of 0 and -0 become one. */
static uint8_t *put_part(uint8_t *at, Legend *classes, RunView row, Run part, size_t *next,
                         int32_t *x)
{
    size_t i = *next;
    while (i < row.count && row.runs[i].end <= part.start)
        i++;
    uint8_t *last = at;
    uint32_t last_class = UINT32_MAX;
    for (int32_t last_start = 0; i < row.count && row.runs[i].start < part.end; i++) {
        Run run = {MAX(row.runs[i].start, part.start), MIN(row.runs[i].end, part.end)};
        uint32_t class = legend_number(classes, row.values[i]);
        if (run.start > *x) {
            at = put_pair(at, run.start - *x, CODE_GAP);
        } else if (class == last_class) {
            at = last;
            run.start = last_start;
        }
        last = at;
        last_class = class;
        last_start = run.start;
        at = put_pair(at, run.end - run.start, CODE_CLASS + class);
        *x = run.end;
        if (row.runs[i].end > part.end)
            break;
    }
    *next = i;
    return at;
}

static void record_row(KindImage *kinds, int32_t y, RunView row, RunView parts)
{
    spool_set_word(&kinds->row_starts, (uint64_t)(y - kinds->block.top), kinds->rows.size);
    uint8_t *room = spool_begin_entry(&kinds->rows, (row.count + parts.count) * MOST_RUN_BYTES);
    if (!room)
        return;
    uint8_t *at = room;
    int32_t x = kinds->block.left;
    size_t next = 0;
    for (size_t i = 0; i < parts.count; i++) {
        uint8_t *first = put_pair(at, (int64_t)parts.values[i], CODE_LANDSCAPE);
        uint8_t *end = put_part(first, &kinds->classes, row, parts.runs[i], &next, &x);
        at = end > first ? end : at;
    }
    spool_end_entry(&kinds->rows, room, (size_t)(at - room));
}

static void record_block(KindImage *kinds)
{
    Job *job = kinds->job;
    const Selection *selection = &kinds->selection;
    unsigned gaps = selection->keep_nodata ? 0 : READ_GAPS;
    KindRecorder recorder = {
        kinds, .source = run_reader_open(job, kinds->source, selection,
                                         selection->is_explicit ? gaps : READ_VALUES)};
    run_reader_start(recorder.source, kinds->block);
    (kinds->zone_source ? start_zones : list_cells)(&recorder);
    for (const RunRow *row; (row = run_reader_next(recorder.source));) {
        if (kinds->zone_source)
            list_zones(&recorder, row->y);
        record_row(kinds, row->y,
                   selection->is_explicit ? two_classes(&recorder, row)
                                          : (RunView){row->runs, row->values, row->count},
                   with_values(&recorder.parts));
        if (row->y % PROGRESS_ROWS == 0)
            job_progress(job, "read",
                         (double)(row->y - kinds->block.top) / box_height(kinds->block));
    }
    run_reader_close(&recorder.source);
    run_reader_close(&recorder.zones);
    run_list_free(&recorder.classes);
    run_list_free(&recorder.parts);
}

bool kinds_record(KindImage *kinds, const Division *division, Box block)
{
    counters_phase(&kinds->job->counters, "read");
    kinds->division = division;
    kinds->block = block;
    record_block(kinds);
    legend_share(&kinds->classes);
    if (kinds->zone_source)
        legend_share(&kinds->zones);
    return job_agree(kinds->job);
}

static void keep_columns(RunList *row, Run cols)
{
    RunView all = with_values(row);
    run_list_clear(row);
    for (size_t i = run_view_search(all, cols.start); i < all.count && all.runs[i].start < cols.end;
         i++)
        add_run(row, (Run){MAX(all.runs[i].start, cols.start), MIN(all.runs[i].end, cols.end)},
                all.values[i]);
}

static void replay_row(void *user, int32_t y, Run cols, RunList *row)
{
    KindImage *kinds = user;
    const Division *division = kinds->division;
    size_t size;
    uint64_t start = spool_word(&kinds->row_starts, (uint64_t)(y - kinds->block.top));
    const uint8_t *at = job_ok(kinds->job) ? spool_entry(&kinds->rows, start, &size) : NULL;
    if (!at || !make_room(row, size / 2, &kinds->job->status))
        return;
    uint64_t first_cell = (uint64_t)(y / division->cell_height) * (uint64_t)division->cols;
    uint64_t landscape = 0;
    const uint32_t *classes = kinds->classes.places;
    RunList list = *row; /* a copy stays in registers */
    int32_t x = kinds->block.left;
    for (const uint8_t *end = at + size; at < end && x < cols.end;) {
        int32_t length = (int32_t)varint_get(&at);
        uint64_t code = varint_get(&at);
        if (code == CODE_LANDSCAPE) {
            landscape = kinds->zone_source ? legend_place(&kinds->zones, (uint32_t)length)
                                           : first_cell + (uint64_t)length;
            continue;
        }
        if (code != CODE_GAP)
            add_run(&list, (Run){x, x + length}, kind_of(landscape, classes[code - CODE_CLASS]));
        x += length;
    }
    *row = list;
    if (cols.start > kinds->block.left || x > cols.end)
        keep_columns(row, cols);
}

void kinds_free(KindImage *kinds)
{
    selection_free(&kinds->selection);
    selection_free(&kinds->zone_selection);
    legend_free(&kinds->classes);
    legend_free(&kinds->zones);
    spool_free(&kinds->rows);
    spool_free(&kinds->row_starts);
}
