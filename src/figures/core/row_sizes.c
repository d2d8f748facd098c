#include "figures/core/row_sizes.h"

#include <math.h>

enum { WEIGHT_BITS = 54 };

/* Pixels shrink towards the poles like a cosine, so none is much above twice the largest of the
 * first, middle and last rows. */
Weights weights_of(const Survey *survey)
{
    if (!(survey->needs & NEED_ROW_WEIGHTS))
        return (Weights){0};
    double area = 0;
    double length = 0;
    for (int64_t half = 0; half <= 2; half++) {
        RowMeasure row =
            ground_row(survey->ground, (int32_t)((survey->image->height - 1) * half / 2));
        area = fmax(area, row.area);
        length = fmax(length, fmax(row.top_edge, row.side_edge));
    }
    Weights weights = {.ground = survey->ground};
    frexp(area, &weights.area_exponent);
    frexp(length, &weights.length_exponent);
    weights.area_exponent -= WEIGHT_BITS;
    weights.length_exponent -= WEIGHT_BITS;
    return weights;
}

static int64_t in_units(double size, int exponent)
{
    return llround(fmin(fmax(ldexp(size, -exponent), 0), 0x1p61));
}

RowWeight weights_in_row(const Weights *weights, int32_t row)
{
    if (!weights->ground)
        return (RowWeight){0};
    RowMeasure measure = ground_row(weights->ground, row);
    return (RowWeight){in_units(measure.area, weights->area_exponent),
                       in_units(measure.top_edge, weights->length_exponent),
                       in_units(measure.side_edge, weights->length_exponent)};
}
