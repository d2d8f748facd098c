#include "raster/mosaic.h"

#include "base/sort.h"
#include "geometry/point.h"

#include <math.h>

/* In pixels. Origins are often written with few digits. */
static const double tolerance = 0.01;

static Spot in_pixels(const double t[6], double dx, double dy)
{
    double determinant = t[1] * t[5] - t[2] * t[4];
    return (Spot){(dx * t[5] - dy * t[2]) / determinant, (dy * t[1] - dx * t[4]) / determinant};
}

/* Whether the far corners of a file with the steps of `u` lie where those of `t` would put them. */
static bool has_same_steps(const double t[6], const double u[6], Box box)
{
    Spot col = in_pixels(t, u[1], u[4]);
    Spot row = in_pixels(t, u[2], u[5]);
    return hypot(col.x - 1, col.y) * box_width(box) <= tolerance &&
           hypot(row.x, row.y - 1) * box_height(box) <= tolerance;
}

/* Moves the box to its place beside the first file, or describes the difference. */
static bool place(FileHeader *header, const GeoTags *tags, const FileHeader *first,
                  const GeoTags *first_tags, char *difference, size_t size)
{
    const double *t = first_tags->transform;
    const double *u = tags->transform;
    Spot at = in_pixels(t, u[0] - t[0], u[3] - t[3]);
    Spot shift = {round(at.x), round(at.y)};
    char systems[600];
    if (header->type != first->type)
        snprintf(difference, size, "their sample types differ: %s and %s",
                 sample_type_name(first->type), sample_type_name(header->type));
    else if (!first_tags->has_transform || !tags->has_transform)
        snprintf(difference, size, "the %s is not georeferenced, so its place is unknown",
                 first_tags->has_transform ? "second" : "first");
    else if (!geotags_same_crs(first_tags, tags, systems, sizeof systems))
        snprintf(difference, size, "their CRS differs: %s", systems);
    else if (!has_same_steps(t, u, header->box))
        snprintf(difference, size, "their pixel size%s differs: %.12g x %.12g and %.12g x %.12g",
                 t[2] == u[2] && t[4] == u[4] ? "" : " or rotation", t[1], -t[5], u[1], -u[5]);
    else if (!(fmax(fabs(shift.x), fabs(shift.y)) <= IMAGE_MOST_SIDE))
        snprintf(difference, size, "they are more than %d pixels apart", IMAGE_MOST_SIDE);
    else if (fmax(fabs(at.x - shift.x), fabs(at.y - shift.y)) > tolerance)
        snprintf(difference, size, "their pixels are not aligned: off by %.3g and %.3g of a pixel",
                 at.x - shift.x, at.y - shift.y);
    else {
        Box *box = &header->box;
        *box = (Box){(int32_t)shift.x, (int32_t)shift.y, (int32_t)shift.x + box->right,
                     (int32_t)shift.y + box->bottom};
        return true;
    }
    return false;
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
    own->transform[0] -= corner.left * own->transform[1];
    own->transform[3] -= corner.left * own->transform[4];
    return buffer_append(&own->crs, tags[best].crs.items, tags[best].crs.count, status);
}

/* Compares each file with those that start in its columns. */
static bool find_overlaps(Image *image, Status *status)
{
    size_t count = image->source_count;
    Keyed *by_left = memory_new(count, sizeof *by_left, status);
    for (size_t i = 0; by_left && i < count; i++) {
        Box box = image->sources[i].header.box;
        by_left[i] = (Keyed){(uint64_t)box.left << 32 | (uint32_t)box.top, i};
    }
    bool sorted = by_left && sort_keyed(by_left, count, status);
    for (size_t i = 0; sorted && i < count && !image->has_overlaps; i++) {
        Box box = image->sources[by_left[i].value].header.box;
        for (size_t k = i + 1; k < count && !image->has_overlaps;) {
            Box other = image->sources[by_left[k].value].header.box;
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
    Box all = sources[0].header.box;
    for (size_t i = 1; i < image->source_count; i++) {
        char difference[700];
        if (!place(&sources[i].header, &tags[i], &sources[0].header, &tags[0], difference,
                   sizeof difference))
            return status_fail(status, "%s and %s are no mosaic: %s", sources[0].path,
                               sources[i].path, difference);
        all = box_around(all, sources[i].header.box);
    }
    if (!size_is_within_limits(box_width(all), box_height(all), image->name, status))
        return false;
    for (size_t i = 0; i < image->source_count; i++) {
        Box *box = &sources[i].header.box;
        *box = (Box){box->left - all.left, box->top - all.top, box->right - all.left,
                     box->bottom - all.top};
    }
    image->width = box_width(all);
    image->height = box_height(all);
    image->type = sources[0].header.type;
    return adopt_geotags(image, tags, status) && find_overlaps(image, status);
}
