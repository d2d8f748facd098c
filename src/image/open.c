/* Opening an image: the ranks read the headers in shares, and rank 0 lays them out for all. */
#include "image/image.h"

#include "base/sized.h"
#include "geo/given_crs.h"
#include "image/file_list.h"
#include "image/mosaic.h"
#include "image/remarks.h"
#include "image/tiff/tiff_header.h"
#include "image/window.h"
#include "job/setup.h"

enum { MOST_COSTS = 1 << 14 }; /* cells of all files' lattices together */

static void list_sources(Image *image, Status *status)
{
    size_t count = 0;
    for (const char *name = NULL; (name = image_next_name(image, name));)
        count += *name == NAME_OF_SOURCE;
    image->sources = memory_new(count, sizeof *image->sources, status);
    if (!image->sources)
        return;
    for (const char *name = NULL; (name = image_next_name(image, name));)
        if (*name == NAME_OF_SOURCE)
            image->sources[image->source_count++].path = name + 1;
    Buffer name = {0};
    buffer_append_text(&name, image->sources[0].path, status);
    if (count > 1)
        buffer_printf(&name, status, " and %zu more", count - 1);
    image->name = (char *)name.items;
}

/* A CRS is read in place, so it and what follows it start at a multiple of eight bytes. */
static void pad(Buffer *out, Status *status)
{
    buffer_append(out, &(uint64_t){0}, -out->count % 8, status);
}

static void put_tags(Buffer *out, const GeoTags *tags, Status *status)
{
    buffer_append(out, tags, sizeof *tags, status);
    pad(out, status);
    buffer_append(out, tags->crs.items, tags->crs.count, status);
    pad(out, status);
}

static void take(const uint8_t **at, void *into, size_t size)
{
    memcpy(into, *at, size);
    *at += size;
}

/* The tags' CRS is left as a view of the bytes. */
static void view_tags(const uint8_t **at, GeoTags *tags)
{
    take(at, tags, sizeof *tags);
    *at += -(uintptr_t)*at % 8;
    tags->crs.items = (uint8_t *)*at;
    *at += (tags->crs.count + 7) / 8 * 8;
}

static size_t notes_size(const Source *source)
{
    return (size_t)source->header.noted_bands * sizeof(BandNotes);
}

static void put_source(Buffer *out, const Source *source, Status *status)
{
    buffer_append(out, &source->header, sizeof source->header, status);
    buffer_append(out, source->notes, notes_size(source), status);
}

static bool take_source(const uint8_t **at, Source *source, Status *status)
{
    take(at, &source->header, sizeof source->header);
    source->notes = memory_new(notes_size(source), 1, status);
    if (source->notes)
        take(at, source->notes, notes_size(source));
    return source->notes;
}

/* Shares are consecutive, so the first rank to fail has the first bad file. */
static void read_own_headers(Job *job, const Image *image, const mathull_image_options *options,
                             Buffer *records)
{
    Status *status = &job->status;
    int64_t count = (int64_t)image->source_count;
    int most_costs = (int)MAX(MOST_COSTS / MAX(count, 1), 16);
    for (int64_t i = divide_up(count * job->rank, job->size);
         i < divide_up(count * (job->rank + 1), job->size) && job_ok(job); i++) {
        Source source = {.path = image->sources[i].path};
        GeoTags tags = {0};
        if (source_read_header(&source, &tags, options, most_costs, status)) {
            put_source(records, &source, status);
            buffer_append(records, source.costs, source_cost_count(&source) * sizeof(float),
                          status);
            put_tags(records, &tags, status);
        }
        source_free(&source);
        geotags_free(&tags);
    }
}

/* Unless it is empty, `crs` replaces the files' own. */
static void lay_out(Image *image, const Buffer *records, const Buffer *crs,
                    const mathull_image_options *options, Status *status)
{
    GeoTags *tags = memory_new(image->source_count, sizeof *tags, status);
    const uint8_t *at = records->items;
    for (size_t i = 0; i < image->source_count && tags; i++) {
        Source *source = &image->sources[i];
        if (!take_source(&at, source, status))
            break;
        source->costs = memory_new(source_cost_count(source), sizeof(float), status);
        if (!source->costs)
            break;
        take(&at, source->costs, source_cost_count(source) * sizeof(float));
        view_tags(&at, &tags[i]);
        if (crs->count)
            tags[i].crs = *crs;
    }
    Box window;
    if (status_ok(status) && mosaic_place(image, tags, status) &&
        window_find(image, options, &window, status))
        window_cut(image, window);
    free(tags);
}

static void share_layout(Job *job, Image *image)
{
    Status *status = &job->status;
    Buffer layout = {0};
    if (job->rank == 0 && job_ok(job)) {
        buffer_append(&layout, image, sizeof *image, status);
        put_tags(&layout, &image->geotags, status);
        for (size_t i = 0; i < image->source_count; i++)
            put_source(&layout, &image->sources[i], status);
    }
    if (setup_broadcast(job, &layout) && job->rank != 0) {
        const uint8_t *at = layout.items;
        Image theirs;
        take(&at, &theirs, sizeof theirs);
        view_tags(&at, &theirs.geotags);
        image->width = theirs.width;
        image->height = theirs.height;
        image->type = theirs.type;
        image->has_overlaps = theirs.has_overlaps;
        image->uncut = theirs.uncut;
        image->geotags = theirs.geotags;
        image->geotags.crs = (Buffer){0};
        buffer_append(&image->geotags.crs, theirs.geotags.crs.items, theirs.geotags.crs.count,
                      status);
        for (size_t i = 0; i < image->source_count && job_ok(job); i++)
            take_source(&at, &image->sources[i], status);
    }
    array_free(&layout);
}

static bool check_options(const mathull_image_options *options, Status *status)
{
    if (options->page < 0)
        return status_misuse(status, "pages are numbered from 1");
    if (!window_check(options, status))
        return false;
    const char *nodata = options->nodata;
    return !nodata || strcmp(nodata, "none") == 0 || nodata_is_number(nodata) ||
           status_misuse(status, "the nodata value must be a number or none, not '%s'", nodata);
}

static void open_files(Job *job, Image *image, const char *const *paths, size_t count,
                       const mathull_image_options *options)
{
    Status *status = &job->status;
    Buffer crs = {0};
    Buffer records = {0};
    if (check_options(options, status) && job->rank == 0 && job_ok(job) &&
        (!options->crs || given_crs_pack(options->crs, &crs, status)))
        file_list_expand(&image->names, paths, count, status);
    if (setup_broadcast(job, &image->names)) {
        list_sources(image, status);
        read_own_headers(job, image, options, &records);
        if (setup_gather(job, &records) && job->rank == 0)
            lay_out(image, &records, &crs, options, status);
        array_free(&records);
        share_layout(job, image);
    }
    array_free(&crs);
}

mathull_code mathull_image_open(mathull_context *context, const char *const *paths, size_t count,
                                mathull_image **image)
{
    return mathull_image_open_with(context, paths, count, NULL, image);
}

mathull_code mathull_image_open_with(mathull_context *context, const char *const *paths,
                                     size_t count, const mathull_image_options *options,
                                     mathull_image **image)
{
    Job *job = context;
    job_begin(job, "open");
    Image made = {0};
    mathull_image_options own;
    sized_read(&own, sizeof own, options);
    open_files(job, &made, paths, count, &own);
    mathull_code code = image_finish(job, &made, image);
    if (*image) /* only now, so that a failure stays one line */
        remarks_tell_of_files(job, *image);
    return code;
}
