#include "image/mosaic.h"

#include "base/sort.h"
#include "geo/transform.h"

#include <math.h>

/* In pixels. Origins are often written with few digits. */
static const double tolerance = 0.01;

/* In pixels: the most that is put down to a rounded pixel size. */
static const double most_drift = 0.25;

/* One direction of the grid. */
typedef struct {
    double error;    /* of the first file's pixel size, as a share of it */
    double *offsets; /* of each file from the first, in pixels of that size */
    double *places;  /* the same in whole, true pixels; or NaN for a file between them */
} GridAxis;

static Spot step_errors(const double t[6])
{
    return (Spot){transform_step_error(t[1]), transform_step_error(t[5])};
}

/* Whether the far corners of a file with the steps of `u` lie where those of `t` would put them. */
static bool has_same_steps(const double t[6], const double u[6], Box box)
{
    Spot col = transform_in_pixels(t, u[1], u[4]);
    Spot row = transform_in_pixels(t, u[2], u[5]);
    Spot ours = step_errors(t);
    Spot theirs = step_errors(u);
    Spot drift = {fmin((ours.x + theirs.x) * box_width(box), most_drift),
                  fmin((ours.y + theirs.y) * box_height(box), most_drift)};
    return hypot(col.x - 1, col.y) * box_width(box) <= tolerance + drift.x &&
           hypot(row.x, row.y - 1) * box_height(box) <= tolerance + drift.y;
}

static Spot offset_of(const GeoTags *tags, const GeoTags *origin)
{
    const double *t = origin->transform;
    return transform_in_pixels(t, tags->transform[0] - t[0], tags->transform[3] - t[3]);
}

/* Whether a file has the first one's size of pixels. If not, describes the difference. */
static bool is_alike(Box box, const GeoTags *tags, const GeoTags *first_tags, char *difference)
{
    size_t size = MOSAIC_DIFFERENCE_SIZE;
    const double *t = first_tags->transform;
    const double *u = tags->transform;
    Spot at = offset_of(tags, first_tags);
    char systems[600];
    if (!first_tags->has_transform || !tags->has_transform)
        snprintf(difference, size, "the %s is not georeferenced, so its place is unknown",
                 first_tags->has_transform ? "second" : "first");
    else if (!geotags_same_crs(first_tags, tags, systems, sizeof systems))
        snprintf(difference, size, "their CRS differs: %s", systems);
    else if (!has_same_steps(t, u, box))
        snprintf(difference, size, "their pixel size%s differs: %.12g x %.12g and %.12g x %.12g",
                 t[2] == u[2] && t[4] == u[4] ? "" : " or rotation", t[1], -t[5], u[1], -u[5]);
    else if (!(fabs(at.x) <= IMAGE_MOST_SIDE && fabs(at.y) <= IMAGE_MOST_SIDE))
        snprintf(difference, size, "they are more than %d pixels apart", IMAGE_MOST_SIDE);
    else
        return true;
    return false;
}

/* The error of a rounded pixel size adds up, over a continent to more than a pixel. So the files
 * are placed from near to far, and each narrows the range in which the true size lies. */
static bool align(GridAxis *axis, size_t count, Status *status)
{
    Keyed *by_distance = memory_new(count, sizeof *by_distance, status);
    for (size_t i = 0; by_distance && i < count; i++)
        by_distance[i] = (Keyed){(uint64_t)fabs(axis->offsets[i]), i};
    bool sorted = by_distance && sort_keyed(by_distance, count, status);
    double low = 1 - axis->error;
    double high = 1 + axis->error;
    for (size_t k = 0; sorted && k < count; k++) {
        size_t i = by_distance[k].value;
        double distance = fabs(axis->offsets[i]);
        bool is_certain = (high - low) * distance <= 2 * most_drift;
        double least = is_certain ? low : 1;
        double most = is_certain ? high : 1;
        double pixels = round(2 * distance / (least + most));
        bool fits = distance >= pixels * least - tolerance && distance <= pixels * most + tolerance;
        axis->places[i] = fits ? copysign(pixels, axis->offsets[i]) : NAN;
        if (fits && pixels > 0) {
            low = fmax(low, (distance - tolerance) / pixels);
            high = fmin(high, (distance + tolerance) / pixels);
        }
    }
    free(by_distance);
    return sorted;
}

static bool is_same_type(SampleType type, SampleType first, char *difference)
{
    if (type != first)
        snprintf(difference, MOSAIC_DIFFERENCE_SIZE, "their sample types differ: %s and %s",
                 sample_type_name(first), sample_type_name(type));
    return type == first;
}

/* Moves the box of a file to its place, if it has one. */
static bool move_box(Box *box, const GridAxis *x, const GridAxis *y, size_t i, char *difference)
{
    if (isnan(x->places[i]) || isnan(y->places[i])) {
        snprintf(difference, MOSAIC_DIFFERENCE_SIZE,
                 "their pixels are not aligned: off by %.3g and %.3g of a pixel",
                 x->offsets[i] - round(x->offsets[i]), y->offsets[i] - round(y->offsets[i]));
        return false;
    }
    int32_t left = (int32_t)x->places[i];
    int32_t top = (int32_t)y->places[i];
    *box = (Box){left, top, left + box->right, top + box->bottom};
    return true;
}

bool mosaic_place_pair(const GeoTags tags[2], Box *box, char *difference, Status *status)
{
    if (!is_alike(*box, &tags[1], &tags[0], difference))
        return false;
    Spot errors = step_errors(tags[0].transform);
    Spot at = offset_of(&tags[1], &tags[0]);
    GridAxis x = {errors.x, (double[]){at.x}, (double[1]){0}};
    GridAxis y = {errors.y, (double[]){at.y}, (double[1]){0}};
    return align(&x, 1, status) && align(&y, 1, status) && move_box(box, &x, &y, 0, difference);
}

static bool refuse(const Image *image, size_t file, const char *difference, Status *status)
{
    return status_fail(status, "%s and %s are no mosaic: %s", image->sources[0].path,
                       image->sources[file].path, difference);
}

/* Moves each box to its place beside the first file. `room` has four numbers for each. */
static bool place_files(Image *image, const GeoTags *tags, double *room, Status *status)
{
    size_t count = image->source_count;
    Source *sources = image->sources;
    Spot errors = step_errors(tags[0].transform);
    GridAxis x = {.error = errors.x, .offsets = room, .places = room + count};
    GridAxis y = {.error = errors.y, .offsets = room + 2 * count, .places = room + 3 * count};
    char difference[MOSAIC_DIFFERENCE_SIZE];
    for (size_t i = 1; i < count; i++) {
        if (!is_same_type(sources[i].header.type, sources[0].header.type, difference) ||
            !is_alike(sources[i].header.box, &tags[i], &tags[0], difference))
            return refuse(image, i, difference, status);
        Spot at = offset_of(&tags[i], &tags[0]);
        x.offsets[i] = at.x;
        y.offsets[i] = at.y;
    }
    if (!align(&x, count, status) || !align(&y, count, status))
        return false;
    for (size_t i = 1; i < count; i++)
        if (!move_box(&sources[i].header.box, &x, &y, i, difference))
            return refuse(image, i, difference, status);
    return true;
}

/* The true size of a pixel over that of the file `origin`, across and down. It is 1 unless the
 * farthest file would then be out of place. */
static Spot find_stretch(const Image *image, const GeoTags *tags, size_t origin)
{
    Box from = image->sources[origin].header.box;
    Spot offset = {0, 0};
    Spot pixels = {0, 0};
    for (size_t i = 0; i < image->source_count; i++) {
        Box box = image->sources[i].header.box;
        Spot at = offset_of(&tags[i], &tags[origin]);
        if (fabs(at.x) > fabs(offset.x)) {
            offset.x = at.x;
            pixels.x = box.left - from.left;
        }
        if (fabs(at.y) > fabs(offset.y)) {
            offset.y = at.y;
            pixels.y = box.top - from.top;
        }
    }
    Spot errors = step_errors(tags[origin].transform);
    bool across = errors.x > 0 && pixels.x != 0 && fabs(offset.x - pixels.x) > tolerance;
    bool down = errors.y > 0 && pixels.y != 0 && fabs(offset.y - pixels.y) > tolerance;
    return (Spot){across ? offset.x / pixels.x : 1, down ? offset.y / pixels.y : 1};
}

/* The grid is that of the file nearest the top left, so the order of the files does not count. */
static bool adopt_geotags(Image *image, const GeoTags *tags, Status *status)
{
    size_t best = 0;
    Box corner = image->sources[0].header.box;
    for (size_t i = 1; i < image->source_count; i++) {
        Box box = image->sources[i].header.box;
        if (box.top < corner.top || (box.top == corner.top && box.left < corner.left)) {
            best = i;
            corner = box;
        }
    }
    GeoTags *own = &image->geotags;
    *own = tags[best];
    own->crs = (Buffer){0};
    Spot stretch = find_stretch(image, tags, best);
    for (int i = 0; i < 6; i += 3) {
        own->transform[i + 1] *= stretch.x;
        own->transform[i + 2] *= stretch.y;
    }
    own->transform[0] -= corner.left * own->transform[1];
    own->transform[3] -= corner.left * own->transform[4];
    return buffer_append(&own->crs, tags[best].crs.items, tags[best].crs.count, status);
}

static Box box_in_image(const Image *image, size_t source)
{
    return box_intersect(image->sources[source].header.box,
                         (Box){0, 0, image->width, image->height});
}

/* Compares each file with those that start in its columns. */
bool mosaic_find_overlaps(Image *image, Status *status)
{
    size_t count = image->source_count;
    Keyed *by_left = memory_new(count, sizeof *by_left, status);
    for (size_t i = 0; by_left && i < count; i++) {
        Box box = box_in_image(image, i);
        by_left[i] = (Keyed){(uint64_t)box.left << 32 | (uint32_t)box.top, i};
    }
    bool sorted = by_left && sort_keyed(by_left, count, status);
    for (size_t i = 0; sorted && i < count && !image->has_overlaps; i++) {
        Box box = box_in_image(image, by_left[i].value);
        for (size_t k = i + 1; k < count && !image->has_overlaps;) {
            Box other = box_in_image(image, by_left[k].value);
            if (other.left >= box.right)
                break;
            image->has_overlaps = !box_is_empty(box_intersect(box, other));
            bool is_below = other.top >= box.bottom; /* and so is the rest of its column */
            k = is_below ? search_keyed(by_left, count, (uint64_t)(other.left + 1) << 32) : k + 1;
        }
    }
    free(by_left);
    return sorted;
}

bool mosaic_place(Image *image, const GeoTags *tags, Status *status)
{
    Source *sources = image->sources;
    double *room = memory_new(4 * image->source_count, sizeof *room, status);
    bool placed = room && place_files(image, tags, room, status);
    free(room);
    if (!placed)
        return false;
    Box all = sources[0].header.box;
    for (size_t i = 1; i < image->source_count; i++)
        all = box_around(all, sources[i].header.box);
    if (!size_is_within_limits(box_width(all), box_height(all), image->name, status))
        return false;
    for (size_t i = 0; i < image->source_count; i++) {
        Box *box = &sources[i].header.box;
        *box = box_move(*box, -all.left, -all.top);
    }
    image->width = box_width(all);
    image->height = box_height(all);
    image->type = sources[0].header.type;
    return adopt_geotags(image, tags, status) && mosaic_find_overlaps(image, status);
}
