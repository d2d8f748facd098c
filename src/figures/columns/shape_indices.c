/* FRAGSTATS' SHAPE and FRAC, which follow from area and perimeter. */
#include "figures/columns/shape_indices.h"

#include "base/logarithm.h"
#include "figures/columns/accumulators.h"

enum { SHAPE_INDEX, FRACTAL_DIMENSION };

static double fractal_dimension(const Request *request, const Measures *measures)
{
    bool in_metres = request->needs & NEED_METRES;
    double area = in_metres ? measures->area_m2 : (double)measures->pixels;
    double perimeter = in_metres ? measures->perimeter_m : (double)measures->perimeter;
    if (measures->pixels == 1 || fabs(area - 1) < 1e-12 || !(area > 0))
        return 1;
    return 2 * logarithm(perimeter / 4) / logarithm(area);
}

static void finish(Accumulation *use, const void *sums, const MeasuredFigure *figure)
{
    (void)sums;
    const Measures *measures = figure->measures;
    use->cells[SHAPE_INDEX].as.real =
        (double)measures->perimeter / (double)least_perimeter(measures->pixels);
    if (use->chosen >> FRACTAL_DIMENSION & 1)
        use->cells[FRACTAL_DIMENSION].as.real = fractal_dimension(use->request, measures);
}

const Accumulator shape_indices_accumulator = {
    .columns = {{"shape_index", UNIT_RATIO,
                 .help = "perimeter over the least that so many pixels can have"},
                {"fractal_dimension", UNIT_RATIO, .needs = NEED_METRES_IF_ANY | NEED_ROW_SIZES,
                 .help = "2 ln(perimeter / 4) / ln(area)"}},
    .finish = finish};
