#include "image/workload.h"

enum { MOST_CELLS = 1 << 16 };

/* Of one pixel in no file. Not 0, so that every stretch of the image has some work. */
static const double gap_cost = 1e-4;

static Box cell_box(Box within, int32_t width, int32_t height, int32_t col, int32_t row)
{
    int32_t left = within.left + col * width;
    int32_t top = within.top + row * height;
    return box_intersect(within, (Box){left, top, left + width, top + height});
}

static double *corner(const Workload *work, int32_t col, int32_t row)
{
    return &work->sums[(size_t)row * (size_t)(work->cols + 1) + (size_t)col];
}

static void spread(Workload *work, Box box, double cost)
{
    Box whole = {0, 0, work->width, work->height};
    double density = cost / (double)box_area(box);
    box = box_intersect(box, whole);
    if (box_is_empty(box))
        return;
    for (int32_t row = box.top / work->cell_height; row * work->cell_height < box.bottom; row++)
        for (int32_t col = box.left / work->cell_width; col * work->cell_width < box.right; col++) {
            Box cell = cell_box(whole, work->cell_width, work->cell_height, col, row);
            *corner(work, col + 1, row + 1) += density * (double)box_area(box_intersect(box, cell));
        }
}

static void add_source(Workload *work, const Source *source)
{
    const FileHeader *header = &source->header;
    const float *cost = source->costs;
    for (int32_t row = 0; row < header->cost_rows; row++)
        for (int32_t col = 0; col < header->cost_cols; col++)
            spread(work, cell_box(header->box, header->cost_width, header->cost_height, col, row),
                   *cost++);
}

bool workload_estimate(Workload *work, const Image *image, Status *status)
{
    const FileHeader *first = &image->sources[0].header;
    *work = (Workload){.width = image->width,
                       .height = image->height,
                       .cell_width = first->cost_width,
                       .cell_height = first->cost_height};
    for (;;) {
        work->cols = (int32_t)divide_up(work->width, work->cell_width);
        work->rows = (int32_t)divide_up(work->height, work->cell_height);
        if ((int64_t)work->cols * work->rows <= MOST_CELLS)
            break;
        *(work->cols > work->rows ? &work->cell_width : &work->cell_height) *= 2;
    }
    work->sums =
        memory_new((size_t)(work->cols + 1) * (size_t)(work->rows + 1), sizeof(double), status);
    if (!work->sums)
        return false;
    for (size_t i = 0; i < image->source_count; i++)
        add_source(work, &image->sources[i]);
    for (int32_t row = 1; row <= work->rows; row++) {
        double in_row = 0;
        for (int32_t col = 1; col <= work->cols; col++) {
            in_row += *corner(work, col, row);
            *corner(work, col, row) = in_row + *corner(work, col, row - 1);
        }
    }
    return true;
}

/* The cell that holds a coordinate, and how far into it that lies. */
static int32_t locate(int32_t at, int32_t cell, int32_t length, double *fraction)
{
    int32_t index = (MIN(at, length) - (at >= length)) / cell;
    *fraction = (double)(MIN(at, length) - index * cell) / MIN(cell, length - index * cell);
    return index;
}

static double work_before(const Workload *work, int32_t x, int32_t y)
{
    double across;
    double down;
    int32_t col = locate(x, work->cell_width, work->width, &across);
    int32_t row = locate(y, work->cell_height, work->height, &down);
    const double *upper = corner(work, col, row);
    const double *lower = corner(work, col, row + 1);
    return (1 - down) * (upper[0] + across * (upper[1] - upper[0])) +
           down * (lower[0] + across * (lower[1] - lower[0]));
}

double workload_in(const Workload *work, Box box)
{
    return work_before(work, box.right, box.bottom) - work_before(work, box.left, box.bottom) -
           work_before(work, box.right, box.top) + work_before(work, box.left, box.top) +
           gap_cost * (double)box_area(box);
}

double workload_before(const Workload *work, int32_t right, int32_t bottom)
{
    return work_before(work, right, bottom) + gap_cost * (double)((int64_t)right * bottom);
}
