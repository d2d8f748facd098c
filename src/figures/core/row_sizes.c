#include "figures/core/row_sizes.h"

#include <math.h>

enum { SIZE_BITS = 54 };

/* Pixels shrink towards the poles like a cosine, so none is much above twice the largest of the
 * first, middle and last rows. */
RowSizes row_sizes_of(const Request *request)
{
    if (!(request->needs & NEED_ROW_SIZES))
        return (RowSizes){0};
    double area = 0;
    double length = 0;
    for (int64_t half = 0; half <= 2; half++) {
        RowMeasure row =
            georef_row(request->georef, (int32_t)((request->image->height - 1) * half / 2));
        area = fmax(area, row.area);
        length = fmax(length, fmax(row.top_edge, row.side_edge));
    }
    RowSizes row_sizes = {.georef = request->georef};
    frexp(area, &row_sizes.area_exponent);
    frexp(length, &row_sizes.length_exponent);
    row_sizes.area_exponent -= SIZE_BITS;
    row_sizes.length_exponent -= SIZE_BITS;
    return row_sizes;
}

static int64_t in_units(double size, int exponent)
{
    return llround(fmin(fmax(ldexp(size, -exponent), 0), 0x1p61));
}

RowSize row_size_at(const RowSizes *row_sizes, int32_t row)
{
    if (!row_sizes->georef)
        return (RowSize){0};
    RowMeasure measure = georef_row(row_sizes->georef, row);
    return (RowSize){in_units(measure.area, row_sizes->area_exponent),
                     in_units(measure.top_edge, row_sizes->length_exponent),
                     in_units(measure.side_edge, row_sizes->length_exponent)};
}
