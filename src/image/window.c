#include "image/window.h"

#include "geo/transform.h"

#include <math.h>

/* In pixels. A box that was copied from a grid has rounded edges, and means no further pixels. */
static const double least_overlap = 0.001;

bool window_check(const mathull_image_options *options, Status *status)
{
    const mathull_window *window = options->window;
    const mathull_bbox *box = options->bbox;
    if (window && box)
        return status_misuse(status, "give a window or a bbox, not both");
    if (window && (MIN(window->col, window->row) < 0 || MIN(window->width, window->height) < 1))
        return status_misuse(status, "a window needs a column and a row from 0, and a width and a "
                                     "height from 1");
    return !box ||
           (box->xmin < box->xmax && box->ymin < box->ymax && isfinite(box->xmax - box->xmin) &&
            isfinite(box->ymax - box->ymin)) ||
           status_misuse(status, "a bbox needs finite numbers, with XMIN below XMAX and YMIN "
                                 "below YMAX");
}

static Spot corner_of(mathull_bbox box, int i)
{
    return (Spot){i % 2 ? box.xmax : box.xmin, i / 2 ? box.ymax : box.ymin};
}

/* The upright box around its corners, after they went to the map or came from it. */
static mathull_bbox transform_box(const double t[6], mathull_bbox box, bool to_map)
{
    mathull_bbox around = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (int i = 0; i < 4; i++) {
        Spot at = corner_of(box, i);
        at = to_map ? transform_apply(t, at) : transform_in_pixels(t, at.x - t[0], at.y - t[3]);
        around = (mathull_bbox){fmin(around.xmin, at.x), fmin(around.ymin, at.y),
                                fmax(around.xmax, at.x), fmax(around.ymax, at.y)};
    }
    return around;
}

static Run pixels_between(double low, double high, int32_t length)
{
    double slack = fmin(least_overlap, (high - low) / 4);
    return (Run){(int32_t)fmin(fmax(floor(low + slack), 0), length),
                 (int32_t)fmin(fmax(ceil(high - slack), 0), length)};
}

static bool find_under_box(const Image *image, mathull_bbox box, Box *window, Status *status)
{
    const double *t = image->geotags.transform;
    if (!image->geotags.has_transform)
        return status_fail(status, "%s: is not georeferenced, so use --window in place of --bbox",
                           image->name);
    mathull_bbox pixels = transform_box(t, box, false);
    Run cols = pixels_between(pixels.xmin, pixels.xmax, image->width);
    Run rows = pixels_between(pixels.ymin, pixels.ymax, image->height);
    *window = (Box){cols.start, rows.start, cols.end, rows.end};
    mathull_bbox all = transform_box(t, (mathull_bbox){0, 0, image->width, image->height}, true);
    return !box_is_empty(*window) ||
           status_fail(status,
                       "%s: the bbox misses it; in its own coordinate system it covers "
                       "%.10g,%.10g,%.10g,%.10g",
                       image->name, all.xmin, all.ymin, all.xmax, all.ymax);
}

bool window_find(const Image *image, const mathull_image_options *options, Box *window,
                 Status *status)
{
    const mathull_window *given = options->window;
    *window = (Box){0, 0, image->width, image->height};
    if (options->bbox)
        return find_under_box(image, *options->bbox, window, status);
    if (given)
        *window = (Box){given->col, given->row,
                        (int32_t)MIN((int64_t)given->col + given->width, image->width),
                        (int32_t)MIN((int64_t)given->row + given->height, image->height)};
    return !box_is_empty(*window) ||
           status_fail(status, "%s: the window starts outside its %d x %d pixels", image->name,
                       image->width, image->height);
}

void window_cut(Image *image, Box window)
{
    for (size_t i = 0; i < image->source_count; i++) {
        Box *box = &image->sources[i].header.box;
        *box = box_move(*box, -window.left, -window.top);
    }
    image->uncut = box_move(image_uncut(image), -window.left, -window.top);
    image->width = box_width(window);
    image->height = box_height(window);
    double *t = image->geotags.transform;
    Spot corner = transform_apply(t, (Spot){window.left, window.top});
    t[0] = corner.x;
    t[3] = corner.y;
}
