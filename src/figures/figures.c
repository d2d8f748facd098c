/* The main job. Miller and Stout's labelling and extreme points of every figure (Theorems 13 and
 * 23), with a block of pixels where they have one. */
#include "base/sized.h"
#include "figures/labels/largest_square.h"
#include "figures/write/rasters.h"
#include "figures/write/table.h"
#include "image/remarks.h"

/* What needs the figure of every pixel shares a second reading of the block. */
static void revisit_pixels(const Census *census, Images *images, Shapes *shapes)
{
    Job *job = census->survey->job;
    Box block = census->survey->partition.block;
    ledger_phase(&job->ledger, "label");
    LabelReader *reader = label_reader_open(census);
    for (const LabelRow *row; (row = label_reader_next(reader));) {
        images_add_row(images, &row->row);
        shapes_trace(shapes, row);
        if (row->row.y % RASTER_TILE_SIDE == 0)
            job_progress(job, "label", (double)(row->row.y - block.top) / box_height(block));
    }
    label_reader_close(&reader);
    shapes_end_trace(shapes);
}

static void find_figures(const Survey *survey, Rows *rows, Images *images,
                         mathull_figures_summary *summary)
{
    Census census;
    census_scan(&census, survey);
    census_merge(&census);
    census_number(&census);
    if (survey->needs & NEED_SQUARE)
        census_inscribe_squares(&census);
    images_add_figures(images, &census);
    if (survey->needs & NEED_LABELS)
        revisit_pixels(&census, images, &rows->shapes);
    images_close(images);
    rows_write(rows, &census, summary);
    census_free(&census);
}

/* Integers may be classes or measurements, which shows only in the figures that they make. */
static void remark_on_specks(const Survey *survey, const mathull_figures_summary *found)
{
    enum { MANY_FIGURES = 1000, FEW_PIXELS = 4 };
    const Image *image = survey->image;
    int64_t figures = found->figures + found->left_out;
    int64_t pixels = found->left_out ? (int64_t)image->width * image->height : found->pixels;
    if (survey->selection.is_explicit || survey->options.by != MATHULL_BY_PATCH ||
        figures < MANY_FIGURES || pixels > FEW_PIXELS * figures ||
        remarks_doubt_default(image, survey->selection.names_band))
        return;
    job_notice(survey->job, "%s: its figures are specks: " REMARK_ON_CONTINUOUS, image->name);
}

mathull_code mathull_figures(mathull_context *context, const mathull_image *image,
                             const mathull_selection *selection,
                             const mathull_figures_options *options, const mathull_output *output,
                             mathull_figures_summary *summary)
{
    Job *job = context;
    job_begin(job, "figures");
    Survey survey;
    Rows rows = {0};
    Images images = {0};
    mathull_figures_summary found = {.size = sizeof found};
    if (survey_begin(&survey, job, image, selection, options) &&
        columns_choose(&rows.columns, &survey)) {
        shapes_plan(&survey, output);
        images_plan(&survey);
    }
    if (partition_connect(&survey.partition, job, image) && rows_open(&rows, &survey, output) &&
        images_open(&images, &survey)) {
        remarks_tell_of_selections(job, image, &selection, 1);
        find_figures(&survey, &rows, &images, &found);
    }
    images_close(&images);
    rows_close(&rows);
    if (job_ok(job) && job_is_root(job) && survey.needs & NEED_METRES)
        ground_warn_of_distortion(survey.ground);
    if (job_ok(job))
        remark_on_specks(&survey, &found);
    survey_free(&survey);
    sized_write(summary, &found, sizeof found);
    return job_end(job);
}
