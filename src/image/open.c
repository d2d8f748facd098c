/* Opening an image: the ranks read the headers in shares, and rank 0 lays them out for all. */
#include "image/image.h"

#include "base/sized.h"
#include "geo/given_crs.h"
#include "image/file_list.h"
#include "image/formats.h"
#include "image/mosaic.h"
#include "image/remarks.h"
#include "image/unfold.h"
#include "image/window.h"
#include "job/setup.h"

enum { MOST_COSTS = 1 << 14 }; /* cells of all files' lattices together */

/* What rank 0 knows beforehand. The options are all ranks'. */
typedef struct {
    const mathull_image_options *options;
    Buffer crs; /* unless it is empty, it replaces the files' own */
    Vrt vrt;    /* plain if it is being unfolded */
} Opening;

static void list_sources(Image *image, Status *status)
{
    size_t count = 0;
    for (const char *name = NULL; (name = image_next_name(image, name));)
        count += *name == NAME_OF_SOURCE;
    Source *sources = image->sources = memory_new(count, sizeof *sources, status);
    if (!sources)
        return;
    for (const char *name = NULL; (name = image_next_name(image, name));)
        if (*name == NAME_OF_SOURCE)
            sources[image->source_count++] = (Source){.path = name + 1, .address = name + 1};
        else if (*name == NAME_SHOWN)
            sources[image->source_count - 1].path = name + 1;
    const char *first = image_next_name(image, NULL);
    Buffer name = {0};
    buffer_append_text(&name, *first == NAME_OF_VRT ? first + 1 : sources->path, status);
    if (count > 1 && *first != NAME_OF_VRT)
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
    static const mathull_image_options as_they_are = {0};
    if (*image->names.items == NAME_OF_VRT)
        options = &as_they_are;
    int most_costs = (int)MAX(MOST_COSTS / MAX(count, 1), 16);
    for (int64_t i = divide_up(count * job->rank, job->size);
         i < divide_up(count * (job->rank + 1), job->size) && job_ok(job); i++) {
        Source source = image->sources[i];
        GeoTags tags = {0};
        if (source_format_find(source.address)
                ->read_header(&source, &tags, options, most_costs, status)) {
            put_source(records, &source, status);
            buffer_append(records, source.costs, source_cost_count(&source) * sizeof(float),
                          status);
            put_tags(records, &tags, status);
        }
        source_free(&source);
        geotags_free(&tags);
    }
}

static bool place_sources(Image *image, const GeoTags *tags, const Opening *opening, Status *status)
{
    if (!opening->vrt.is_plain)
        return mosaic_place(image, tags, status);
    Vrt vrt = opening->vrt;
    if (opening->crs.count)
        vrt.geotags.crs = opening->crs;
    return unfold_place(image, &vrt, opening->options, status);
}

/* Leaves the image without a width if its VRT cannot be unfolded after all. */
static void lay_out(Image *image, const Buffer *records, const Opening *opening, Status *status)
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
        if (opening->crs.count)
            tags[i].crs = opening->crs;
    }
    Box window;
    if (status_ok(status) && place_sources(image, tags, opening, status) &&
        window_find(image, opening->options, &window, status))
        window_cut(image, window);
    else
        image->width = 0;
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
        image->has_zero_ground = theirs.has_zero_ground;
        image->has_own_colours = theirs.has_own_colours;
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

/* Only a VRT that is the whole image is unfolded. */
static void find_names(Image *image, Opening *opening, const char *const *paths, size_t count,
                       bool may_unfold, Status *status)
{
    if (!file_list_expand(&image->names, paths, count, status) ||
        image_next_name(image, image_next_name(image, NULL)))
        return;
    if (vrt_read(&opening->vrt, paths[0], status)) {
        opening->vrt.is_plain &= may_unfold;
        unfold_names(image, &opening->vrt, opening->options, status);
    }
}

static void open_files(Job *job, Image *image, const char *const *paths, size_t count,
                       const mathull_image_options *options, bool may_unfold)
{
    Status *status = &job->status;
    Opening opening = {.options = options};
    Buffer records = {0};
    if (check_options(options, status) && job->rank == 0 && job_ok(job) &&
        (!options->crs || given_crs_pack(options->crs, &opening.crs, status)))
        find_names(image, &opening, paths, count, may_unfold, status);
    if (setup_broadcast(job, &image->names)) {
        list_sources(image, status);
        read_own_headers(job, image, options, &records);
        if (setup_gather(job, &records) && job->rank == 0)
            lay_out(image, &records, &opening, status);
        array_free(&records);
        share_layout(job, image);
    }
    array_free(&opening.crs);
    vrt_free(&opening.vrt);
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
    open_files(job, &made, paths, count, &own, true);
    if (job_agree(job) && !made.width) {
        image_free(&made);
        made = (Image){0};
        open_files(job, &made, paths, count, &own, false);
    }
    mathull_code code = image_finish(job, &made, image);
    if (*image) /* only now, so that a failure stays one line */
        remarks_tell_of_files(job, *image);
    return code;
}
