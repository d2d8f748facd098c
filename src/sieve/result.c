#include "sieve/result.h"

#include "figures/labels/label_reader.h"
#include "image/colours.h"
#include "image/reader.h"

/* What makes pixels missing, over all files. */
typedef struct {
    const char *nodata; /* the first that any has, or "" */
    bool differs;       /* some file has another, or none */
    bool has_masks;     /* or alpha, or nodata that holds only for all bands together */
} MissingPixels;

static MissingPixels find_missing(const Image *image, int band)
{
    const char *first = image_nodata(image, image->source_count ? image->sources : NULL, band);
    MissingPixels missing = {first, .has_masks = image->block.mask};
    for (size_t i = 0; i < image->source_count; i++) {
        const FileHeader *header = &image->sources[i].header;
        const char *own = image_nodata(image, &image->sources[i], band);
        missing.differs |= !*own != !*first ||
                           value_of_nodata(own, image->type) != value_of_nodata(first, image->type);
        missing.nodata = *missing.nodata ? missing.nodata : own;
        missing.has_masks |= header->alpha_band >= 0 || header->has_mask || header->nodata_is_joint;
    }
    return missing;
}

static void remark_on_missing(Job *job, const Image *image, MissingPixels missing)
{
    if (missing.differs)
        job_notice(job, "%s: the files' nodata values differ; the result has %s for all of them",
                   image->name, missing.nodata);
    else if (missing.has_masks)
        job_notice(job,
                   "%s: masked and transparent pixels keep their values, but the result has "
                   "no mask",
                   image->name);
}

bool sieve_result_open(SieveResult *result, const Request *request,
                       const mathull_sieve_options *options)
{
    Job *job = request->job;
    const Image *image = request->image;
    const Selection *selection = &request->selection;
    MissingPixels missing = find_missing(image, selection->band);
    *result = (SieveResult){request, .marks_gaps = missing.differs};
    result->copies_rest =
        selection->is_explicit || missing.has_masks || sample_is_float(image->type);
    if (options->path && job_is_root(job)) {
        image_read_colours(image, &result->colours, &job->status);
        remark_on_missing(job, image, missing);
    }
    RasterSpec spec = {.width = image->width,
                       .height = image->height,
                       .type = image->type,
                       .partition = &request->partition,
                       .geotags = &image->geotags,
                       .nodata = *missing.nodata ? missing.nodata : NULL,
                       .fill = value_of_nodata(missing.nodata, image->type),
                       .colours = (const uint16_t *)result->colours.items};
    return (!options->path || (result->file = raster_out_open(job, options->path, &spec))) &&
           (!options->raster || memory_raster_open(&result->memory, job, options->raster, &spec));
}

/* Runs that now have the same value become one. Which do is hard to predict, so nothing branches.
 */
static RunView new_values(RunList *list, const LabelRow *row, Status *status)
{
    if (!array_reserve(&list->runs, row->row.count, status) ||
        !array_reserve(&list->values, row->row.count, status))
        return (RunView){0};
    Run *runs = list->runs.items;
    uint64_t *values = list->values.items;
    size_t count = 0;
    Run last = {-1, -1};
    uint64_t last_value = 0;
    for (size_t i = 0, end = row->row.count; i < end; i++) {
        Run run = row->row.runs[i];
        uint64_t is_absorbed = -row->addresses[i];
        uint64_t value = (row->row.values[i] & is_absorbed) | (row->samples[i] & ~is_absorbed);
        int32_t goes_on = (run.start == last.end) & (value == last_value);
        count += (size_t)!goes_on;
        runs[count - 1] = last = (Run){run.start - goes_on * (run.start - last.start), run.end};
        values[count - 1] = last_value = value;
    }
    return (RunView){runs, values, count};
}

/* Puts the next row of the input under the patches. `lists` has room for the work. */
static RunView over_input(RunView patches, RunReader *input, RunList lists[2], Status *status)
{
    const RunRow *row = run_reader_next(input);
    if (!row)
        return patches;
    run_list_clear(&lists[0]);
    run_list_clear(&lists[1]);
    run_list_append_rest(&lists[0], (RunView){row->runs, row->values, row->count}, patches, status);
    run_list_append_union(&lists[1], patches, run_list_view(&lists[0]), status);
    return run_list_view(&lists[1]);
}

void sieve_result_paint(SieveResult *result, PieceLabels *labels)
{
    const Request *request = result->request;
    Job *job = request->job;
    Box block = request->partition.block;
    counters_phase(&job->counters, "paint");
    ValueRange all_bits = {0, UINT64_MAX >> (64 - 8 * sample_bytes(request->image->type))};
    Selection all = {
        {&all_bits, 1, 1}, .band = request->selection.band, .keep_nodata = !result->marks_gaps};
    RunReader *input =
        result->copies_rest ? run_reader_open(job, request->image, &all, READ_VALUES) : NULL;
    run_reader_start(input, block);
    LabelReader *reader = label_reader_open(labels);
    RunList lists[3] = {0};
    for (const LabelRow *row; (row = label_reader_next(reader));) {
        RunView view =
            over_input(new_values(&lists[2], row, &job->status), input, lists, &job->status);
        RunRow sieved = {row->row.y, view.count, view.runs, .values = view.values};
        if (result->file)
            raster_out_runs(result->file, &sieved);
        memory_raster_runs(&result->memory, &sieved);
        if (sieved.y % RASTER_TILE_SIDE == 0)
            job_progress(job, "paint", (double)(sieved.y - block.top) / box_height(block));
    }
    label_reader_close(&reader);
    run_reader_close(&input);
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        run_list_free(&lists[i]);
}

void sieve_result_close(SieveResult *result)
{
    raster_out_close(&result->file);
    array_free(&result->colours);
}
