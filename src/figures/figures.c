/* The main job. Miller and Stout's labelling and extreme points of every figure (Theorems 13 and
 * 23), with a block of pixels where they have one. */
#include "figures/figures.h"

#include "base/sized.h"
#include "figures/labels/collect.h"
#include "figures/merge/merge.h"
#include "figures/miller_stout/miller_stout.h"
#include "figures/scan/scan.h"
#include "figures/write/rasters.h"
#include "figures/write/table.h"
#include "image/remarks.h"

/* The rasters and the outlines share one more reading of the block. */
static void paint_and_trace(PieceLabels *labels, Rasters *rasters, Shapes *shapes)
{
    const Request *request = labels->store->request;
    Job *job = request->job;
    Box block = request->partition.block;
    rasters_add_labels(rasters, labels);
    counters_phase(&job->counters, "label");
    LabelReader *reader = label_reader_open(labels);
    for (const LabelRow *row; (row = label_reader_next(reader));) {
        rasters_add_row(rasters, row);
        shapes_trace(shapes, labels, row);
        if (row->row.y % RASTER_TILE_SIDE == 0)
            job_progress(job, "label", (double)(row->row.y - block.top) / box_height(block));
    }
    label_reader_close(&reader);
    shapes_end_trace(shapes);
}

/* All that needs the figure of every pixel. */
static void revisit_pixels(Store *store, Rasters *rasters, Shapes *shapes)
{
    const Request *request = store->request;
    PieceLabels labels;
    piece_labels_find(&labels, store);
    accumulations_collect(&labels);
    if (rasters_need_rows(request) || shapes_are_outlines(request))
        paint_and_trace(&labels, rasters, shapes);
    piece_labels_free(&labels);
}

/* Only the table can be made from several bands to a rank. */
static bool connect_ranks(Request *request)
{
    if (request->options.method == MATHULL_FIGURES_MILLER_STOUT)
        return miller_stout_connect(request);
    bool needs_one_block = request->needs & NEED_LABELS || request->options.hull_mask_path;
    return (needs_one_block ? partition_connect : partition_connect_in_bands)(
        &request->partition, request->job, request->image);
}

static void find_figures(const Request *request, FigureTable *rows, Rasters *rasters,
                         mathull_figures_summary *summary)
{
    Store store;
    store_open(&store, request);
    figures_scan(&store);
    if (request->options.method == MATHULL_FIGURES_MILLER_STOUT)
        figures_miller_stout(&store);
    else
        figures_merge(&store);
    store_number(&store);
    rasters_add_figures(rasters, &store);
    if (request->needs & NEED_LABELS)
        revisit_pixels(&store, rasters, &rows->shapes);
    rasters_close(rasters);
    figure_table_write(rows, &store, summary);
    store_free(&store);
}

/* Integers may be classes or measurements, which shows only in the figures that they make. */
static void remark_on_specks(const Request *request, const mathull_figures_summary *found)
{
    enum { MANY_FIGURES = 1000, FEW_PIXELS = 4 };
    const Image *image = request->image;
    int64_t figures = found->figures + found->left_out;
    int64_t pixels = found->left_out ? (int64_t)image->width * image->height : found->pixels;
    if (request->selection.is_explicit || request->options.by != MATHULL_BY_PATCH ||
        figures < MANY_FIGURES || pixels > FEW_PIXELS * figures ||
        remarks_doubt_default(image, request->selection.names_band))
        return;
    job_notice(request->job, "%s: its figures are specks: " REMARK_ON_CONTINUOUS, image->name);
}

mathull_code figures_run(mathull_context *context, const mathull_image *image,
                         const mathull_selection *selection, const mathull_figures_options *options,
                         const mathull_output *output, mathull_figures_summary *summary)
{
    Job *job = context;
    job_begin(job, "figures");
    Request request;
    FigureTable rows = {0};
    Rasters rasters = {0};
    mathull_figures_summary found = {.size = sizeof found};
    if (request_begin(&request, job, image, selection, options) &&
        columns_choose(&rows.columns, &rasters.paints.columns, &request)) {
        if (request.options.geometry != MATHULL_GEOMETRY_NONE)
            shapes_plan(&request, output);
        else if (request.needs & NEED_SHAPE)
            status_record(&job->status, MATHULL_MISUSED,
                          "the column wkt needs a geometry other than none");
        rasters_plan(&request);
    }
    if (connect_ranks(&request) && figure_table_open(&rows, &request, output) &&
        rasters_open(&rasters, &request)) {
        remarks_tell_of_selections(job, image, &selection, 1);
        find_figures(&request, &rows, &rasters, &found);
    }
    rasters_close(&rasters);
    figure_table_close(&rows);
    if (job_ok(job) && job_is_root(job) && request.needs & NEED_METRES)
        georef_warn_of_distortion(request.georef);
    if (job_ok(job))
        remark_on_specks(&request, &found);
    columns_free(&rows.columns, &request);
    request_free(&request);
    sized_write(summary, &found, sizeof found);
    return job_end(job);
}
