#include "sieve/one_zero.h"

static void make_row(void *user, int32_t y, Run cols, RunList *list)
{
    (void)cols;
    OneZeroImage *view = user;
    Status *status = &view->request->job->status;
    Box block = view->request->partition.block;
    if (y == block.top)
        run_reader_start(view->source, block);
    const RunRow *row = run_reader_next(view->source);
    if (!row || !array_reserve(&list->runs, row->count, status) ||
        !array_reserve(&list->values, row->count, status))
        return;
    uint64_t minus_zero = UINT64_C(1) << (8 * sample_bytes(view->image.type) - 1);
    Run *runs = list->runs.items;
    uint64_t *values = list->values.items;
    size_t count = 0;
    for (size_t i = 0; i < row->count; i++) {
        uint64_t value = row->values[i] == minus_zero ? 0 : row->values[i];
        if (value || !count || values[count - 1] || runs[count - 1].end < row->runs[i].start)
            runs[count++].start = row->runs[i].start;
        runs[count - 1].end = row->runs[i].end;
        values[count - 1] = value;
    }
    list->runs.count = list->values.count = count;
}

const Image *one_zero_open(OneZeroImage *view, const Request *request)
{
    const Image *image = request->image;
    *view = (OneZeroImage){{.width = image->width,
                            .height = image->height,
                            .type = image->type,
                            .name = image->name,
                            .make_row = make_row,
                            .maker = view},
                           request,
                           run_reader_open(request->job, image, &request->selection, READ_VALUES)};
    return &view->image;
}

void one_zero_close(OneZeroImage *view)
{
    run_reader_close(&view->source);
}
