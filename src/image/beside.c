#include "image/beside.h"

#include "base/format.h"
#include "geo/georef.h"
#include "geo/transform.h"
#include "image/mosaic.h"

#include <math.h>

/* Bytes of a message. */
enum { MOST_FOR_CRS = 900, MOST_FOR_PATHS = 400 };

/* As one word of a shell command. */
static void append_word(Buffer *line, const char *word, Status *status)
{
    bool is_plain = !word[strspn(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                       "0123456789_-+./:")];
    buffer_printf(line, status, " %s%s", is_plain ? "" : "'", *word == '-' ? "./" : "");
    for (; *word; word++)
        if (*word == '\'')
            buffer_append_text(line, "'\\''", status);
        else
            buffer_printf(line, status, "%c", *word == '\n' ? ' ' : *word);
    buffer_append_text(line, is_plain ? "" : "'", status);
}

static void append_number(Buffer *line, double number, Status *status)
{
    char text[FORMAT_ROOM];
    *format_real(text, number, MATHULL_DECIMALS_OF_DOUBLE) = 0;
    buffer_printf(line, status, " %s", text);
}

static void append_crs(Buffer *line, const Image *image, Job *job)
{
    Status *status = &job->status;
    Georef *georef = georef_open(job, &image->geotags, image->width, image->height, image->name);
    const Crs *crs = georef ? georef_complete_crs(georef) : NULL;
    const char *wkt = crs && job_ok(job) && crs->kind != CRS_UNKNOWN ? crs_wkt(crs) : NULL;
    if (wkt && crs_epsg(crs)) {
        buffer_printf(line, status, " -t_srs EPSG:%d", crs_epsg(crs));
    } else if (wkt && (strlen(wkt) <= MOST_FOR_CRS || !image->source_count)) {
        buffer_append_text(line, " -t_srs", status);
        append_word(line, crs_wkt(crs), status);
    } else if (wkt) {
        buffer_append_text(line, " -t_srs \"$(gdalsrsinfo --single-line -o wkt2", status);
        append_word(line, image->sources[0].path, status);
        buffer_append_text(line, ")\"", status);
    }
    georef_close(&georef);
}

/* gdalwarp makes only grids with north up, but it fills an existing file of any grid. */
static void append_target(Buffer *line, const Image *other, const Image *image, Job *job)
{
    Status *status = &job->status;
    const double *t = image->geotags.transform;
    bool has_north_up = t[2] == 0 && t[4] == 0 && t[1] > 0 && t[5] < 0;
    if (!has_north_up) {
        buffer_append_text(line, " gdal_create -if", status);
        append_word(line, image->source_count == 1 ? image->name : "IMAGE", status);
        buffer_printf(line, status,
                      " -bands %d -ot Float64 -a_nodata nan -burn nan fitted.tif && gdalwarp",
                      other->source_count ? other->sources[0].header.bands : 1);
        return;
    }
    buffer_append_text(line, " gdalwarp", status);
    append_crs(line, image, job);
    Spot far = transform_apply(t, (Spot){image->width, image->height});
    const double extent[] = {t[0], far.y, far.x, t[3]};
    buffer_append_text(line, " -te", status);
    for (size_t i = 0; i < COUNT_OF(extent); i++)
        append_number(line, extent[i], status);
    /* Without either, the pixels that it does not cover would count as zeros. */
    bool has_nodata = *image_nodata(other, other->source_count ? other->sources : NULL, 0);
    buffer_printf(line, status, " -ts %d %d%s", image->width, image->height,
                  has_nodata ? "" : " -dstalpha");
}

static bool refuse(const Image *other, const Image *image, Job *job, const char *resampling,
                   const char *difference)
{
    Status *status = &job->status;
    Buffer line = {0};
    Buffer paths = {0};
    append_target(&line, other, image, job);
    for (size_t i = 0; i < other->source_count && paths.count <= MOST_FOR_PATHS; i++)
        append_word(&paths, other->sources[i].path, status);
    bool lists_paths = paths.count && (other->source_count == 1 || paths.count <= MOST_FOR_PATHS);
    if (status_ok(status))
        status_fail(status, "%s is not on the grid of %s: %s. To fit it:%s -r %s%s fitted.tif",
                    other->name, image->name, difference, (char *)line.items, resampling,
                    lists_paths ? (char *)paths.items : " FILE...");
    array_free(&line);
    array_free(&paths);
    return false;
}

/* If only one is georeferenced, nothing but their sizes says that they belong together. */
static bool place_at_corner(const Image *other, const Image *image, Box *place, Status *status)
{
    const Image *lacking = image->geotags.has_transform ? other : image;
    Box ours = image_uncut(image);
    Box theirs = image_uncut(other);
    *place = box_move(*place, ours.left - theirs.left, ours.top - theirs.top);
    return (box_width(theirs) == box_width(ours) && box_height(theirs) == box_height(ours)) ||
           image->geotags.has_transform == other->geotags.has_transform ||
           status_fail(status,
                       "%s has %d x %d pixels and %s has %d x %d; they must have as many, "
                       "because %s is not georeferenced",
                       other->name, box_width(theirs), box_height(theirs), image->name,
                       box_width(ours), box_height(ours), lacking->name);
}

bool image_place_beside(const Image *other, const Image *image, Job *job, const char *resampling,
                        Box *place)
{
    for (const char *name = NULL; (name = image_next_name(other, name));)
        job_reads(job, name + 1);
    *place = (Box){0, 0, other->width, other->height};
    if (!image->geotags.has_transform || !other->geotags.has_transform)
        return place_at_corner(other, image, place, &job->status);
    GeoTags tags[2] = {image->geotags, other->geotags};
    if (!tags[0].crs.count || !tags[1].crs.count)
        tags[1].crs = tags[0].crs;
    char difference[MOSAIC_DIFFERENCE_SIZE];
    return mosaic_place_pair(tags, place, difference, &job->status) ||
           (job_ok(job) && refuse(other, image, job, resampling, difference));
}

bool image_holds(const Image *image, Box window, Status *status)
{
    const mathull_block *own = &image->block;
    Box held = {own->col, own->row, own->col + own->width, own->row + own->height};
    return image->source_count || box_area(box_intersect(held, window)) == box_area(window) ||
           status_misuse(status, "two images in memory must have the same blocks on the same "
                                 "ranks, and beside a file an image in memory needs a single rank");
}
