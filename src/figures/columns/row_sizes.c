/* Area and perimeter on the ellipsoid, where a pixel's size depends on its row. Sizes are rounded
 * to integers, which add up in any order. */
#include "figures/columns/accumulators.h"

#include <math.h>

enum { SIZE_BITS = 54 };

typedef struct {
    int area_exponent, length_exponent; /* a unit is 2^exponent square metres, or metres */
} SizeUnits;

typedef struct {
    int64_t area, top_edge, side_edge;
} RowSize;

typedef struct {
    Int128 area, perimeter;
} SizeSums;

/* Pixels shrink towards the poles like a cosine, so none is much above twice the largest of the
 * first, middle and last rows. */
static bool choose_units(Accumulation *use)
{
    const Request *request = use->request;
    SizeUnits *units = use->state = memory_new(1, sizeof *units, &request->job->status);
    if (!units)
        return false;
    double area = 0;
    double length = 0;
    for (int64_t half = 0; half <= 2; half++) {
        RowMeasure row =
            georef_row(request->georef, (int32_t)((request->image->height - 1) * half / 2));
        area = fmax(area, row.area);
        length = fmax(length, fmax(row.top_edge, row.side_edge));
    }
    frexp(area, &units->area_exponent);
    frexp(length, &units->length_exponent);
    units->area_exponent -= SIZE_BITS;
    units->length_exponent -= SIZE_BITS;
    return true;
}

static void free_units(Accumulation *use)
{
    free(use->state);
}

static int64_t in_units(double size, int exponent)
{
    return llround(fmin(fmax(ldexp(size, -exponent), 0), 0x1p61));
}

static RowSize row_size_at(const Accumulation *use, int32_t row)
{
    const SizeUnits *units = use->state;
    RowMeasure measure = georef_row(use->request->georef, row);
    return (RowSize){in_units(measure.area, units->area_exponent),
                     in_units(measure.top_edge, units->length_exponent),
                     in_units(measure.side_edge, units->length_exponent)};
}

/* A run brings its whole outline, less twice what it shares with the row above. */
static void add_row(const Accumulation *use, const ScannedRows *rows)
{
    const RunRow *here = &rows->here.pixels;
    if (!here->count)
        return;
    RowSize size = row_size_at(use, here->y);
    int64_t both_edges = size.top_edge + row_size_at(use, here->y + 1).top_edge;
    for (size_t i = 0; i < here->count; i++) {
        SizeSums *sums = sums_of_run(rows, &rows->here, i);
        int64_t length = here->runs[i].end - here->runs[i].start;
        sums->area += (Int128)length * size.area;
        sums->perimeter += (Int128)length * both_edges + 2 * size.side_edge -
                           (Int128)(2 * rows->stacked[i]) * size.top_edge;
    }
}

static void cross_seam(const Accumulation *use, void *sums, const SeamStretch *stretch)
{
    SizeSums *own = sums;
    Run along = stretch->along;
    if (stretch->faces_gap)
        return;
    if (stretch->side == NORTH)
        own->perimeter -=
            (Int128)2 * (along.end - along.start) * row_size_at(use, stretch->block.top).top_edge;
    else
        for (int32_t y = along.start; y < along.end; y++)
            own->perimeter -= (Int128)2 * row_size_at(use, y).side_edge;
}

static void finish(Accumulation *use, const void *sums, const MeasuredFigure *figure)
{
    const SizeUnits *units = use->state;
    const SizeSums *own = sums;
    figure->measures->area_m2 = ldexp(int128_to_double(own->area), units->area_exponent);
    figure->measures->perimeter_m = ldexp(int128_to_double(own->perimeter), units->length_exponent);
}

const Accumulator row_sizes_accumulator = {.serves = NEED_ROW_SIZES,
                                           .size = sizeof(SizeSums),
                                           .open = choose_units,
                                           .close = free_units,
                                           .add_row = add_row,
                                           .cross_seam = cross_seam,
                                           .join = accumulator_add_int128,
                                           .finish = finish};
