/* The metrics of landscapes. Those that lie in several blocks are summed first, and their sums
 * meet on one rank. The cells within a block then follow a row at a time, so that the sums of only
 * one row of them are ever held. */
#include "metrics/metrics.h"

#include "base/sized.h"
#include "image/remarks.h"
#include "metrics/edges.h"
#include "metrics/writer.h"

enum { PROGRESS_PATCHES = 1 << 14 };

typedef struct {
    Job *job;
    MetricChoice choice;
    KindImage kinds;
    Patches patches;
    Division division;
    MetricWriter writer;

    Box block, inner; /* the second holds the cells that lie wholly in the first */
    EdgeSource edges;
    LandscapeTally shared, row; /* of the other landscapes, and of one row of those cells */
    Landscape landscape;
} MetricsJob;

static bool plan(MetricsJob *metrics, const Image *image, const mathull_selection *selection,
                 const mathull_metrics_options *options)
{
    Job *job = metrics->job;
    metrics->writer = (MetricWriter){&metrics->kinds, &metrics->division, &metrics->patches,
                                     &metrics->choice, .level = options->level};
    tally_open(&metrics->shared, job, division_kind(options) != DIVISION_NONE);
    tally_open(&metrics->row, job, true);
    return metric_columns_choose(&metrics->choice, options, &job->status) &&
           kinds_begin(&metrics->kinds, job, image, selection, options->zones) &&
           patches_begin(&metrics->patches, job, &metrics->kinds.image, options,
                         metrics->choice.work) &&
           division_make(&metrics->division, job, options, metrics->patches.request.georef,
                         (Box){0, 0, image->width, image->height});
}

/* The next patch that starts in the inner cells, or the next that does not. */
static bool next_patch(MetricsJob *metrics, Figure *patch, bool is_inner)
{
    Store *store = &metrics->patches.store;
    Box inner = metrics->inner;
    if (box_area(inner) == (is_inner ? 0 : box_area(metrics->block)))
        return false;
    while (store_next(store, patch)) {
        if (patch->number % PROGRESS_PATCHES == 0 && (is_inner || box_is_empty(inner)))
            job_progress(metrics->job, "measure",
                         (double)patch->next_place / (double)store->settled);
        Point first = key_point(patch->piece.first);
        if (is_inner == (first.x >= inner.left && first.x < inner.right && first.y >= inner.top &&
                         first.y < inner.bottom))
            return true;
    }
    return false;
}

static void add_shared_edges(MetricsJob *metrics)
{
    Box block = metrics->block;
    Box inner = metrics->inner;
    const Box margins[] = {{block.left, block.top, block.right, inner.top},
                           {block.left, inner.top, inner.left, inner.bottom},
                           {inner.right, inner.top, block.right, inner.bottom},
                           {block.left, inner.bottom, block.right, block.bottom}};
    for (size_t i = 0; i < COUNT_OF(margins); i++)
        edges_add_within(&metrics->edges, margins[i], &metrics->shared);
    edges_add_across_seams(&metrics->edges, block, &metrics->shared);
}

static int owner_of_landscape(uint64_t landscape, const void *user)
{
    const MetricsJob *metrics = user;
    const Partition *partition = &metrics->patches.request.partition;
    if (metrics->division.kind == DIVISION_ZONES)
        return (int)(landscape * (uint64_t)(partition->grid.rows * partition->grid.cols) /
                     legend_count(&metrics->kinds.zones));
    Box cell = division_cell(&metrics->division, landscape);
    return partition_block_at(partition, cell.left, cell.top);
}

static void sum_shared_landscapes(MetricsJob *metrics)
{
    if (metrics->choice.work & WORK_EDGES)
        add_shared_edges(metrics);
    for (Figure patch = {0}; next_patch(metrics, &patch, false);)
        patches_add(&metrics->patches, &patch, &metrics->shared);
    if (metrics->division.kind == DIVISION_NONE)
        tally_send_to_root(&metrics->shared);
    else
        tally_send_to_owners(&metrics->shared, owner_of_landscape, metrics);
}

static void write_shared_before(MetricsJob *metrics, uint64_t landscape)
{
    while (tally_next(&metrics->shared) < landscape &&
           tally_take(&metrics->shared, &metrics->landscape))
        metric_writer_add(&metrics->writer, &metrics->landscape);
}

/* Once their patches are summed. */
static void write_row_of_cells(MetricsJob *metrics, Box cells)
{
    LandscapeTally *row = &metrics->row;
    if (metrics->choice.work & WORK_EDGES)
        edges_add_within(&metrics->edges, cells, row);
    tally_sort(row);
    while (tally_next(row) != LANDSCAPE_NONE) {
        write_shared_before(metrics, tally_next(row));
        if (tally_take(row, &metrics->landscape))
            metric_writer_add(&metrics->writer, &metrics->landscape);
    }
    tally_free(row);
}

/* Patches come in the order of their first pixels, and so one row of cells after another. */
static void write_landscapes(MetricsJob *metrics)
{
    Box cells = {metrics->inner.left, 0, metrics->inner.right, 0};
    for (Figure patch = {0}; next_patch(metrics, &patch, true);) {
        if (key_row(patch.piece.first) >= cells.bottom) {
            write_row_of_cells(metrics, cells);
            Box cell = division_cell(&metrics->division, kind_landscape(patch.piece.value));
            cells.top = cell.top;
            cells.bottom = cell.bottom;
        }
        patches_add(&metrics->patches, &patch, &metrics->row);
    }
    write_row_of_cells(metrics, cells);
    write_shared_before(metrics, LANDSCAPE_NONE);
}

static void measure_landscapes(MetricsJob *metrics, mathull_metrics_summary *summary)
{
    Job *job = metrics->job;
    Patches *patches = &metrics->patches;
    metrics->block = patches->request.partition.block;
    metrics->inner = division_inner(&metrics->division, metrics->block);
    if (!kinds_record(&metrics->kinds, &metrics->division, metrics->block))
        return;
    metric_writer_begin(&metrics->writer);
    patches_find(patches);
    counters_phase(&job->counters, "measure");
    metrics->edges = (EdgeSource){
        job, run_reader_open(job, &metrics->kinds.image, &patches->request.selection, READ_VALUES),
        patches->metres, patches->scales.metre};
    sum_shared_landscapes(metrics);
    write_landscapes(metrics);
    summary->landscapes = metrics->writer.landscapes;
    topo_sum(job->topo, &summary->landscapes, 1);
    summary->classes = (int64_t)legend_count(&metrics->kinds.classes);
    summary->patches = patches->store.total;
}

static void metrics_free(MetricsJob *metrics)
{
    run_reader_close(&metrics->edges.kinds);
    tally_free(&metrics->shared);
    tally_free(&metrics->row);
    array_free(&metrics->landscape.classes);
    array_free(&metrics->landscape.edges);
    patches_free(&metrics->patches);
    kinds_free(&metrics->kinds);
}

mathull_code metrics_run(mathull_context *context, const mathull_image *image,
                         const mathull_selection *selection, const mathull_metrics_options *options,
                         const mathull_output *output, mathull_metrics_summary *summary)
{
    Job *job = context;
    job_begin(job, "metrics");
    MetricsJob metrics = {.job = job};
    mathull_metrics_options own;
    mathull_metrics_summary found = {.size = sizeof found};
    sized_read(&own, sizeof own, options);
    plan(&metrics, image, selection, &own);
    if (partition_connect(&metrics.patches.request.partition, job, image) &&
        metric_writer_open(&metrics.writer, output)) {
        if (metrics.kinds.selection.is_explicit)
            remarks_tell_of_selections(job, image, &selection, 1);
        measure_landscapes(&metrics, &found);
    }
    metric_writer_close(&metrics.writer);
    if (job_ok(job) && job_is_root(job) && metrics.patches.metres)
        georef_warn_of_distortion(metrics.patches.metres);
    else if (job_ok(job))
        job_notice(job, "%s: nothing says how large a pixel is, so it counts as a metre",
                   image->name);
    metrics_free(&metrics);
    sized_write(summary, &found, sizeof found);
    return job_end(job);
}
