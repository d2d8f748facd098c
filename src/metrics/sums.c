#include "metrics/sums.h"

#include <math.h>

/* Pixels shrink towards the poles like a cosine, so the first, middle and last rows bound them all.
 * No patch has more perimeter for its area than the pixel with most. */
SumScales sum_scales(const Georef *georef, Box image)
{
    double area = 0;
    double length = 0;
    double para = 0;
    for (int64_t half = 0; half <= 2; half++) {
        RowMeasure row = georef ? georef_row(georef, (int32_t)((image.bottom - 1) * half / 2))
                                : (RowMeasure){1, 1, 1};
        double edge = fmax(row.top_edge, row.side_edge);
        area = fmax(area, 2 * row.area);
        length = fmax(length, 2 * edge);
        para = fmax(para, row.area > 0 ? 4e4 * edge / row.area : 0);
    }
    double pixels = (double)box_area(image);
    const double bounds[SERIES_COUNT] = {
        [SERIES_AREA] = area * pixels,
        [SERIES_SHAPE] = 2 * sqrt(pixels),
        [SERIES_FRAC] = 0x1p24, /* it has no bound where the area is near 1 */
        [SERIES_PARA] = 0x1p16 * para,
        [SERIES_CONTIG] = 1,
        [SERIES_CORE] = area * pixels,
        [SERIES_CAI] = 100,
        [SERIES_ENN] = length * ((double)image.right + image.bottom),
        [SERIES_LOG_PERIMETER] = 1000,
        [SERIES_LOG_AREA] = 1000,
        [SERIES_LOG_PRODUCT] = 1000};
    SumScales scales = {.metre = series_scale(length)};
    for (int i = 0; i < SERIES_COUNT; i++)
        scales.series[i] = series_scale(bounds[i]);
    return scales;
}

void class_sums_join(ClassSums *into, const ClassSums *more)
{
    into->patches += more->patches;
    into->pixels += more->pixels;
    into->cores += more->cores;
    into->perimeter += more->perimeter;
    into->with_neighbour += more->with_neighbour;
    into->largest = MAX(into->largest, more->largest);
    into->cohesion += more->cohesion;
    for (int i = 0; i < SERIES_COUNT; i++)
        series_join(&into->series[i], &more->series[i]);
}
