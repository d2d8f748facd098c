#include "figures/write/rasters.h"

#include "figures/write/hull_mask.h"

bool rasters_need_rows(const Request *request)
{
    const mathull_figures_options *options = &request->options;
    return options->labels_path || options->labels || options->picture_path || options->paint_count;
}

void rasters_plan(Request *request)
{
    if (rasters_need_rows(request))
        request->needs |= NEED_LABELS;
    if (request->options.hull_mask_path || request->options.picture_path)
        request->needs |= NEED_HULL;
}

static bool open_raster(RasterOut **raster, Job *job, const char *path, RasterSpec spec,
                        const char *nodata)
{
    spec.nodata = nodata;
    return !path || (*raster = raster_out_open(job, path, &spec));
}

bool rasters_open(Rasters *rasters, const Request *request)
{
    const mathull_figures_options *options = &request->options;
    const Image *image = request->image;
    RasterSpec spec = {.width = image->width,
                       .height = image->height,
                       .type = MATHULL_UINT8,
                       .partition = &request->partition,
                       .geotags = &image->geotags};
    return open_raster(&rasters->labels, request->job, options->labels_path, spec, "0") &&
           open_raster(&rasters->hull_mask, request->job, options->hull_mask_path, spec, NULL) &&
           paints_open(&rasters->paints, request, spec) &&
           (!options->picture_path || (rasters->picture = figure_picture_open(request)));
}

static SampleType type_to_hold(int64_t id)
{
    if (id <= UINT16_MAX)
        return id <= UINT8_MAX ? MATHULL_UINT8 : MATHULL_UINT16;
    return id <= UINT32_MAX ? MATHULL_UINT32 : MATHULL_UINT64;
}

static void open_labels_in_memory(Rasters *rasters, const Store *store)
{
    const Request *request = store->request;
    RasterSpec spec = {.width = request->image->width,
                       .height = request->image->height,
                       .type = store->total <= INT32_MAX ? MATHULL_INT32 : MATHULL_INT64,
                       .partition = &request->partition};
    memory_raster_open(&rasters->labels_in_memory, request->job, request->options.labels, &spec);
}

void rasters_add_figures(Rasters *rasters, Store *store)
{
    open_labels_in_memory(rasters, store);
    if (rasters->labels)
        raster_out_spec(rasters->labels)->type = type_to_hold(store->total);
    if (rasters->hull_mask)
        hull_mask_paint(store, rasters->hull_mask);
    raster_out_close(&rasters->hull_mask);
    if (rasters->picture)
        figure_picture_add_figures(rasters->picture, store);
}

void rasters_add_labels(Rasters *rasters, PieceLabels *labels)
{
    paints_measure(&rasters->paints, labels);
}

void rasters_add_row(Rasters *rasters, const LabelRow *row)
{
    if (rasters->labels)
        raster_out_runs(rasters->labels, &row->row);
    memory_raster_runs(&rasters->labels_in_memory, &row->row);
    paints_add_row(&rasters->paints, row);
    if (rasters->picture)
        figure_picture_add_row(rasters->picture, &row->row);
}

void rasters_close(Rasters *rasters)
{
    raster_out_close(&rasters->labels);
    raster_out_close(&rasters->hull_mask);
    paints_close(&rasters->paints);
    figure_picture_close(&rasters->picture);
}
