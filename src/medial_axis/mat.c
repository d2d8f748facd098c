/* Read the block into bits, transform it by one of the methods, and write. */
#include "medial_axis/mat.h"

#include "base/sized.h"
#include "image/reader.h"
#include "image/remarks.h"
#include "job/memory.h"
#include "medial_axis/writer.h"

#include <math.h>

typedef struct {
    const char *name;
    void (*transform)(const Transform *transform);
    int (*bytes_per_pixel)(const Partition *partition); /* NULL if they are negligible */
} AxisMethod;

static const AxisMethod methods[] = {
    [MATHULL_MAT_SWEEP] = {"sweep", transform_by_sweep, NULL},
    [MATHULL_MAT_DOUBLING] = {"doubling", transform_by_doubling, doubling_bytes_per_pixel},
    [MATHULL_MAT_TWO_PASS] = {"two-pass", transform_by_two_passes, two_pass_bytes_per_pixel}};

typedef struct {
    Job *job;
    const Image *image;
    mathull_mat_options options;
    const AxisMethod *method;
    Selection selection;
    Partition partition;
    SquareWriter writer;
    Bitmap pixels;
} Mat;

static void choose_method(Mat *mat)
{
    if ((size_t)mat->options.method >= COUNT_OF(methods)) {
        status_misuse(&mat->job->status, "there is no method number %d", (int)mat->options.method);
        return;
    }
    mat->method = &methods[mat->options.method];
    job_describe(mat->job, "method", mat->method->name);
}

static int64_t largest_block(const Partition *partition)
{
    int64_t area = 0;
    for (int block = 0; block < partition->grid.rows * partition->grid.cols; block++)
        area = MAX(area, box_area(partition_box(partition, block)));
    return area;
}

/* Planes cannot be spooled, so they come out of a budget that the user has set, before the spools.
 * Without one, only the machine limits them. */
static void reserve_planes(const Mat *mat, int bytes_per_pixel)
{
    Job *job = mat->job;
    if (job->options.memory_bytes <= 0)
        return;
    double planes = (double)largest_block(&mat->partition) * bytes_per_pixel;
    double share = planes / (double)job_memory(job);
    if (share <= 1)
        job->scratch.allowance = (size_t)((double)job->scratch.allowance * (1 - share));
    else
        status_fail(&job->status,
                    "%s: the method %s keeps %d bytes a pixel in memory; give --memory %.0fM, or "
                    "use the method sweep, which fits any --memory",
                    mat->image->name, mat->method->name, bytes_per_pixel,
                    floor(share * (double)job->options.memory_bytes / 0x1p20) + 1);
}

static bool method_fits(const Mat *mat)
{
    if (!mat->method->bytes_per_pixel)
        return true;
    int bytes = mat->method->bytes_per_pixel(&mat->partition);
    MemoryBudget budget =
        job_memory_budget(mat->job, (double)box_area(mat->partition.block) * bytes);
    if (budget.needed > budget.available)
        status_fail(
            &mat->job->status,
            "%s: the method %s needs %.0f MB for %d rank%s of a machine (%d bytes a pixel), "
            "but %.0f MB are available; use the method sweep, or more machines",
            mat->image->name, mat->method->name, ceil(budget.needed / 1e6), budget.ranks,
            budget.ranks == 1 ? "" : "s", bytes, floor(budget.available / 1e6));
    reserve_planes(mat, bytes);
    return job_agree(mat->job);
}

static void read_pixels(Mat *mat)
{
    Job *job = mat->job;
    Box block = mat->partition.block;
    counters_phase(&job->counters, "read");
    bitmap_init(&mat->pixels, block, &job->scratch);
    RunReader *reader = run_reader_open(job, mat->image, &mat->selection, 0);
    run_reader_start(reader, block);
    for (const RunRow *row; (row = run_reader_next(reader));) {
        bitmap_add_row(&mat->pixels, row, &job->status);
        square_writer_add_pixels(&mat->writer, row);
        job_progress(job, "read", (row->y + 1.0 - block.top) / box_height(block));
    }
    run_reader_close(&reader);
}

static void find_squares(Mat *mat, mathull_mat_summary *summary)
{
    read_pixels(mat);
    mat->method->transform(&(Transform){.job = mat->job,
                                        .partition = &mat->partition,
                                        .pixels = &mat->pixels,
                                        .wants_every_square = mat->writer.raster,
                                        .take = square_writer_take,
                                        .user = &mat->writer});
    int64_t sums[] = {mat->writer.squares, mat->pixels.selected};
    summary->largest_side = mat->writer.largest_side;
    topo_sum(mat->job->topo, sums, COUNT_OF(sums));
    topo_max(mat->job->topo, &summary->largest_side, 1);
    summary->squares = sums[0];
    summary->pixels = sums[1];
    bitmap_free(&mat->pixels);
}

mathull_code mat_run(mathull_context *context, const mathull_image *image,
                     const mathull_selection *selection, const mathull_mat_options *options,
                     const mathull_output *output, mathull_mat_summary *summary)
{
    Mat mat = {.job = context, .image = image};
    mathull_mat_summary found = {0};
    job_begin(context, "mat");
    sized_read(&mat.options, sizeof mat.options, options);
    choose_method(&mat);
    image_select(image, selection, &mat.selection, &context->status);
    if (partition_connect(&mat.partition, context, image) && method_fits(&mat) &&
        square_writer_open(&mat.writer, context, image, &mat.partition, &mat.options, output)) {
        remarks_tell_of_selections(context, image, &selection, 1);
        find_squares(&mat, &found);
    }
    square_writer_close(&mat.writer);
    partition_free(&mat.partition);
    selection_free(&mat.selection);
    mathull_code code = job_end(context);
    if (code == MATHULL_OK)
        sized_write(summary, &found, sizeof found);
    return code;
}
