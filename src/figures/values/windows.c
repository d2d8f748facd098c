#include "figures/values/windows.h"

#include "image/beside.h"
#include "image/reader.h"

enum {
    LEAST_HEIGHT = 1024,         /* files of a mosaic are opened anew for each window */
    MOST_TILE_ROW = 1 << 19,     /* pixels in a row of a window's tiles */
    MEMORY_FOR_A_PIXEL = 16 * 16 /* a run and its value, in a sixteenth of the memory */
};

/* The first file decides. The files of a mosaic are mostly tiled alike. */
static void choose_lattice(ValueWindows *windows)
{
    const Image *image = windows->image;
    Box first = {0};
    windows->size = (Point){image->width, image->height};
    if (image->source_count) {
        const FileHeader *header = &image->sources[0].header;
        Point tile = {header->tile_width, header->tile_height};
        int64_t pixels = MIN(job_memory(windows->request->job) / MEMORY_FOR_A_PIXEL, MOST_TILE_ROW);
        int64_t across = header->tiled ? MAX(pixels / (tile.x * tile.y), 1) : 1;
        windows->size = (Point){across * tile.x, divide_up(LEAST_HEIGHT, tile.y) * tile.y};
        first = header->box;
    }
    Point size = windows->size;
    windows->corner =
        (Point){windows->place.left + first.left - divide_up(first.left, size.x) * size.x,
                windows->place.top + first.top - divide_up(first.top, size.y) * size.y};
}

bool windows_open(ValueWindows *windows, const Request *request, const mathull_values *values)
{
    Job *job = request->job;
    const Image *image = values->image;
    *windows = (ValueWindows){request, .image = image};
    groups_open(&windows->runs, &job->scratch);
    mathull_selection all = {sizeof all, .values = "..", .band = values->band};
    if (!image_select(image, &all, &windows->selection, &job->status) ||
        !image_place_beside(image, request->image, job,
                            sample_is_float(image->type) ? "bilinear" : "near", &windows->place))
        return false;
    choose_lattice(windows);
    return true;
}

void windows_free(ValueWindows *windows)
{
    selection_free(&windows->selection);
    groups_free(&windows->runs);
}

void windows_add_labels(ValueWindows *windows, const LabelRow *row)
{
    Box place = windows->place;
    if (row->row.y < place.top || row->row.y >= place.bottom)
        return;
    uint64_t key = pixel_key(0, (int32_t)((row->row.y - windows->corner.y) / windows->size.y));
    int64_t right = windows->corner.x + windows->size.x;
    for (size_t i = 0; i < row->row.count; i++) {
        FigureRun part = label_row_at(row, i);
        int32_t end = MIN(part.run.end, place.right);
        for (int32_t start = MAX(part.run.start, place.left); start < end; start = part.run.end) {
            for (; right <= start; right += windows->size.x)
                key++;
            part.run = (Run){start, (int32_t)MIN(end, right)};
            figure_run_file(&windows->runs, key, part);
        }
    }
}

/* What the block and the image have of a window from this row on, in the image's own pixels. */
static Box window_at(const ValueWindows *windows, uint64_t key, int32_t y)
{
    Point size = windows->size;
    int32_t left = (int32_t)(windows->corner.x + key_col(key) * size.x);
    int32_t bottom = (int32_t)(windows->corner.y + (key_row(key) + 1) * size.y);
    Box place = windows->place;
    Box box = box_intersect((Box){left, y, left + (int32_t)size.x, bottom},
                            box_intersect(place, windows->request->partition.block));
    return (Box){box.left - place.left, box.top - place.top, box.right - place.left,
                 box.bottom - place.top};
}

static void read_window(ValueWindows *windows, RunReader *reader, uint64_t key,
                        SampleSummer *summer)
{
    Box place = windows->place;
    const RunRow *row = NULL;
    size_t first = 0;
    size_t size;
    for (const uint8_t *at; (at = groups_read(&windows->runs, key, &size));) {
        FigureRun run = {0};
        for (const uint8_t *end = at + size; at < end;) {
            at = figure_run_get(at, &run);
            if (!row) {
                Box window = window_at(windows, key, run.y);
                if (!image_holds(windows->image, window, &windows->request->job->status))
                    return;
                run_reader_start(reader, window);
            }
            for (; !row || row->y < run.y - place.top; first = 0)
                if (!(row = run_reader_next(reader)))
                    return;
            Run cols = {run.run.start - place.left, run.run.end - place.left};
            while (first < row->count && row->runs[first].end <= cols.start)
                first++;
            summer_add(summer, run.label.address, row, first, cols);
        }
    }
}

void windows_read(ValueWindows *windows, SampleSummer *summer)
{
    Job *job = windows->request->job;
    Box block = windows->request->partition.block;
    RunReader *reader = run_reader_open(job, windows->image, &windows->selection, READ_VALUES);
    groups_begin_reading(&windows->runs);
    for (uint64_t key; groups_next_key(&windows->runs, &key);) {
        read_window(windows, reader, key, summer);
        int32_t done = window_at(windows, key, 0).bottom + windows->place.top - block.top;
        job_progress(job, "values", (double)done / box_height(block));
    }
    run_reader_close(&reader);
    groups_free(&windows->runs);
}
