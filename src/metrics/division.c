#include "metrics/division.h"

#include "base/length.h"

#include <math.h>

static double side_in_pixels(double metres, double pixel)
{
    return fmax(round(metres / pixel), 1);
}

/* In degrees only a pixel's height is nearly the same everywhere, so that decides both sides. */
static Spot cell_of_metres(Job *job, const Georef *georef, Box image, double metres)
{
    RowMeasure pixel = {1, 1, 1};
    if (georef_kind(georef) >= GEOREF_PROJECTED)
        pixel = georef_row(georef, image.bottom / 2);
    bool in_degrees = georef_kind(georef) == GEOREF_GEOGRAPHIC;
    Spot cell = {side_in_pixels(metres, in_degrees ? pixel.side_edge : pixel.top_edge),
                 side_in_pixels(metres, pixel.side_edge)};
    Spot size = {cell.x * pixel.top_edge, cell.y * pixel.side_edge};
    if (fmax(fabs(size.x - metres), fabs(size.y - metres)) > metres * 1e-6)
        job_notice(job, "a cell is %.0f x %.0f whole pixels, which is %.6g x %.6g m%s", cell.x,
                   cell.y, size.x, size.y, in_degrees ? " in the image's middle row" : "");
    return cell;
}

static bool read_cell(Division *division, Job *job, const char *text, const Georef *georef)
{
    Length side;
    if (!length_parse(text, &side) || side.size <= 0 ||
        (!side.in_metres && side.size != floor(side.size)))
        return status_misuse(&job->status,
                             "a cell's side is whole pixels, as in 167, or metres, as in 5000m, "
                             "not '%s'",
                             text);
    Spot cell = side.in_metres ? cell_of_metres(job, georef, division->image, side.size)
                               : (Spot){side.size, side.size};
    if (!(fmax(cell.x, cell.y) <= INT32_MAX))
        return status_misuse(&job->status, "a cell of %s is more than %d pixels wide", text,
                             INT32_MAX);
    division->cell_width = (int32_t)cell.x;
    division->cell_height = (int32_t)cell.y;
    return true;
}

bool division_make(Division *division, Job *job, const mathull_metrics_options *options,
                   const Georef *georef, Box image)
{
    *division = (Division){division_kind(options), image, .cell_width = image.right,
                           .cell_height = image.bottom};
    if (options->cells && options->zones)
        return status_misuse(&job->status, "the landscapes are either cells or zones, not both");
    if (options->cells && !read_cell(division, job, options->cells, georef))
        return false;
    division->cols = (int32_t)divide_up(image.right, division->cell_width);
    division->rows = (int32_t)divide_up(image.bottom, division->cell_height);
    return (int64_t)division->cols * division->rows <= INT64_C(1) << LANDSCAPE_BITS ||
           status_misuse(&job->status, "there would be more than 2^%d cells", LANDSCAPE_BITS);
}

Box division_cell(const Division *division, uint64_t landscape)
{
    int32_t left = (int32_t)(landscape % (uint64_t)division->cols) * division->cell_width;
    int32_t top = (int32_t)(landscape / (uint64_t)division->cols) * division->cell_height;
    return (Box){left, top, left + MIN(division->cell_width, division->image.right - left),
                 top + MIN(division->cell_height, division->image.bottom - top)};
}

static int32_t cut_after(int32_t at, int32_t side, int32_t end)
{
    return (int32_t)MIN(divide_up(at, side) * side, end);
}

static int32_t cut_before(int32_t at, int32_t side, int32_t end)
{
    return at == end ? end : at - at % side;
}

Box division_inner(const Division *division, Box block)
{
    Box image = division->image;
    Box inner = {cut_after(block.left, division->cell_width, image.right),
                 cut_after(block.top, division->cell_height, image.bottom),
                 cut_before(block.right, division->cell_width, image.right),
                 cut_before(block.bottom, division->cell_height, image.bottom)};
    if (division->kind != DIVISION_CELLS || box_is_empty(inner))
        return (Box){block.left, block.top, block.left, block.top};
    return inner;
}

bool division_partition(const Division *division, const Partition *pixels, int block,
                        Partition *cells, Status *status)
{
    if (!partition_make(cells, pixels->grid, status))
        return false;
    for (int i = 0; i <= pixels->grid.rows; i++)
        cells->row_cuts[i] = (int32_t)divide_up(pixels->row_cuts[i], division->cell_height);
    for (int i = 0; i <= pixels->grid.cols; i++)
        cells->col_cuts[i] = (int32_t)divide_up(pixels->col_cuts[i], division->cell_width);
    cells->block = partition_box(cells, block);
    return true;
}
