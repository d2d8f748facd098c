/* The root puts the answer together as one block of memory, the facts, their two lists and the
 * remarks, so that it can travel and be freed whole. */
#include "info/info.h"

#include "base/sized.h"
#include "geo/georef.h"
#include "image/connect.h"
#include "image/plan.h"
#include "image/remarks.h"
#include "info/values.h"

#include <math.h>

enum { USUAL_MOST_VALUES = 256 };

static void describe_files(mathull_image_info *info, const Image *image, int band)
{
    info->width = image->width;
    info->height = image->height;
    info->files = (int64_t)image->source_count;
    snprintf(info->type, sizeof info->type, "%s", sample_type_name(image->type));
    const FileHeader *first = image->source_count ? &image->sources[0].header : NULL;
    snprintf(info->nodata, sizeof info->nodata, "%s", image->block_nodata);
    info->stored_bits = first ? first->stored_bits : 8 * sample_bytes(image->type);
    info->bands = first ? first->bands : 1;
    info->scale = 1;
    if (!first)
        return;
    const BandNotes *notes = source_notes(image->sources, band);
    snprintf(info->nodata, sizeof info->nodata, "%s", notes->nodata);
    info->scale = notes->scale;
    info->offset = notes->offset;
    const TIFFCodec *codec = TIFFFindCODEC((uint16_t)first->compression);
    snprintf(info->compression, sizeof info->compression, "%s",
             first->compression == COMPRESSION_NONE            ? ""
             : first->compression == COMPRESSION_ADOBE_DEFLATE ? "Deflate"
             : codec                                           ? codec->name
                                                               : "unknown");
    snprintf(info->driver, sizeof info->driver, "%s", first->driver);
    if (*first->driver)
        *info->compression = '\0';
    info->overviews = first->overviews;
    info->further_pages = first->further_pages;
    info->tile_width = first->tile_width;
    info->tile_height = first->tile_height;
    info->is_tiled = first->tiled;
    info->is_planar = first->planar;
    info->is_big_tiff = first->big_tiff;
    info->has_mask = first->has_mask;
    info->has_alpha = first->alpha_band >= 0;
}

static void describe_ground(mathull_image_info *info, Job *job, const Image *image)
{
    Georef *georef = georef_open(job, &image->geotags, image->width, image->height, image->name);
    if (!georef)
        return;
    Spot centre = {image->width / 2.0, image->height / 2.0};
    Spot lonlat = georef_to_lonlat(georef, centre);
    Metric metric = georef_metric(georef, centre);
    info->has_transform = georef_kind(georef) != GEOREF_NONE;
    memcpy(info->transform, georef_transform(georef), sizeof info->transform);
    info->centre_lon = lonlat.x;
    info->centre_lat = lonlat.y;
    if (georef_kind(georef) >= GEOREF_PROJECTED) {
        info->pixel_width = hypot(metric.col.x, metric.col.y);
        info->pixel_height = hypot(metric.row.x, metric.row.y);
    }
    const Crs *crs = georef_complete_crs(georef);
    info->epsg = crs_epsg(crs);
    if (crs->kind != CRS_UNKNOWN)
        crs_describe(crs, info->crs);
    georef_warn_of_distortion(georef);
    georef_close(&georef);
}

static void plan_blocks(mathull_image_info *info, Job *job, const Image *image, int ranks,
                        Buffer *answer)
{
    Status *status = &job->status;
    Layout layout = job_layout_for(job, ranks);
    Partition plan = {0};
    int blocks = topo_block_count(layout, ranks, status);
    if (layout.dedicated && !layout.grid.rows)
        layout.grid.rows = layout.grid.cols = (int)lround(sqrt(blocks));
    if (blocks && partition_plan(&plan, image, blocks, layout.grid, status)) {
        layout.grid = plan.grid;
        layout = job_shape_network(job, layout);
        if (layout.network != MATHULL_HYPERCUBE) {
            info->network_rows = layout_shape(&layout).rows;
            info->network_cols = layout_shape(&layout).cols;
        }
        info->grid_rows = plan.grid.rows;
        info->grid_cols = plan.grid.cols;
        for (int i = 0; i < blocks; i++) {
            Box box = partition_box(&plan, i);
            mathull_planned_block block = {topo_rank_of(&layout, i), box.left, box.top,
                                           box_width(box), box_height(box)};
            buffer_append(answer, &block, sizeof block, status);
        }
    }
    partition_free(&plan);
}

static bool lists_ranges(const mathull_image_info *info, const Buffer *answer)
{
    const mathull_value_count *values = (const void *)(answer->items + sizeof *info);
    bool found = false;
    for (size_t i = 0; i < info->value_count; i++)
        found |= values[i].low.as.natural != values[i].high.as.natural;
    return found;
}

static void add_remarks(const mathull_image_info *info, const Image *image,
                        const mathull_selection *request, Buffer *answer, Status *status)
{
    mathull_selection own;
    sized_read(&own, sizeof own, request);
    remarks_on_files(answer, image, status);
    remarks_on_selections(answer, image, &request, 1, status);
    if (image->source_count && image->sources[0].header.nodata_is_joint)
        buffer_printf(answer, status,
                      "%s: a pixel is missing only where every band has its value of "
                      "NODATA_VALUES\n",
                      image->sources[0].path);
    if (!own.values && !own.bits && !sample_is_float(image->type) && lists_ranges(info, answer))
        buffer_printf(answer, status, "%s: has many values; " REMARK_ON_CONTINUOUS "\n",
                      image->name);
    array_push(answer, '\0', status);
}

static void read_request(Job *job, const Image *image, const mathull_selection *request,
                         mathull_info_options *options, Selection *selection)
{
    mathull_selection own;
    sized_read(&own, sizeof own, request);
    own.values = own.values ? own.values : "..";
    image_select(image, &own, selection, &job->status);
    if (options->most_values < 0 || options->most_values > MATHULL_INFO_MOST_VALUES)
        status_record(&job->status, MATHULL_MISUSED, "from 1 to %d values can be listed",
                      MATHULL_INFO_MOST_VALUES);
    if (options->ranks < 0 || options->ranks > MATHULL_INFO_MOST_RANKS)
        status_record(&job->status, MATHULL_MISUSED, "blocks can be planned for 1 to %d ranks",
                      MATHULL_INFO_MOST_RANKS);
    if (!options->most_values)
        options->most_values = USUAL_MOST_VALUES;
}

static bool connect_ranks(Partition *partition, Job *job, const Image *image, bool plans_for_others)
{
    mathull_context_options given = job->options;
    if (plans_for_others) {
        job->options.grid_rows = job->options.grid_cols = 0;
        job->options.dedicated_levels = false;
    }
    bool connected = partition_connect(partition, job, image);
    job->options = given;
    return connected;
}

static mathull_image_info *adopt_answer(Buffer *answer)
{
    mathull_image_info *info = (mathull_image_info *)answer->items;
    info->values = (const mathull_value_count *)(info + 1);
    info->blocks = (const mathull_planned_block *)(info->values + info->value_count);
    info->remarks =
        (const char *)(info->blocks + (size_t)info->grid_rows * (size_t)info->grid_cols);
    *answer = (Buffer){0};
    return info;
}

mathull_code info_run(mathull_context *context, const mathull_image *image,
                      const mathull_selection *selection, const mathull_info_options *options,
                      mathull_image_info **info)
{
    Job *job = context;
    mathull_info_options own;
    mathull_image_info facts = {0};
    Selection selected = {0};
    Partition partition = {0};
    Buffer answer = {0};
    job_begin(job, "info");
    sized_read(&own, sizeof own, options);
    read_request(job, image, selection, &own, &selected);
    buffer_append(&answer, &facts, sizeof facts, &job->status);
    if (connect_ranks(&partition, job, image, own.ranks)) {
        if (!own.skip_values)
            facts.nodata_pixels =
                values_count(job, image, &selected, partition.block, own.most_values, &answer);
        if (job_is_root(job) && job_ok(job) && answer.items) {
            facts.value_count = (answer.count - sizeof facts) / sizeof *facts.values;
            describe_files(&facts, image, selected.band);
            describe_ground(&facts, job, image);
            if (image->source_count)
                plan_blocks(&facts, job, image, own.ranks ? own.ranks : job->size, &answer);
            add_remarks(&facts, image, selection, &answer, &job->status);
            memcpy(answer.items, &facts, sizeof facts);
        }
        topo_broadcast(job->topo, &answer);
    }
    mathull_code code = job_end(job);
    *info = code == MATHULL_OK && answer.items ? adopt_answer(&answer) : NULL;
    array_free(&answer);
    partition_free(&partition);
    selection_free(&selected);
    return code;
}

void mathull_info_free(mathull_image_info **info)
{
    free(*info);
    *info = NULL;
}
