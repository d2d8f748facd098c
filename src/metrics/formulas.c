#include "metrics/formulas.h"

#include "base/logarithm.h"
#include "figures/columns/shape_indices.h"

#include <math.h>

static const double hectare = 1e4, hundred_hectares = 1e6;
enum { LEAST_PATCHES_FOR_REGRESSION = 10 };

static double total_of(const Formulas *formulas, const ClassSums *sums, SeriesKind series)
{
    return int128_to_double(sums->series[series].sum) / formulas->scales->series[series];
}

static double metres_of(const Formulas *formulas, Int128 length)
{
    return int128_to_double(length) / formulas->scales->metre;
}

static double entropy_term(double share)
{
    return share > 0 ? -share * logarithm(share) : 0;
}

/* The places in the landscape's list of the two classes of these edges. */
static void find_sides(const Landscape *landscape, const EdgeSums *edges, size_t sides[2])
{
    for (int side = 0; side < 2; side++) {
        uint32_t class = kind_class(edges->pair >> side * CLASS_BITS);
        size_t low = 0;
        for (size_t high = landscape->classes.count - 1; low < high;) {
            size_t middle = (low + high) / 2;
            if (kind_class(landscape->classes.items[middle].kind) < class)
                low = middle + 1;
            else
                high = middle;
        }
        sides[side] = low;
    }
}

/* The first turn finds each class's total, and the second the shares in it. */
static void share_out_edges(Formulas *formulas)
{
    const Landscape *landscape = formulas->landscape;
    for (int turn = 0; turn < 2; turn++)
        for (size_t i = 0; i < landscape->edges.count; i++) {
            const EdgeSums *edges = &landscape->edges.items[i];
            double metres = metres_of(formulas, edges->length);
            size_t sides[2];
            find_sides(landscape, edges, sides);
            for (int side = 0; side < 2; side++) {
                ClassEdges *own = &formulas->edges.items[sides[side]];
                if (turn) {
                    own->entropy += entropy_term(metres / own->metres);
                } else {
                    own->count += edges->count;
                    own->metres += metres;
                }
            }
        }
}

bool formulas_begin(Formulas *formulas, const Landscape *landscape, Status *status)
{
    formulas->landscape = landscape;
    formulas->all = (ClassSums){0};
    formulas->edges.count = 0;
    for (size_t i = 0; i < landscape->classes.count; i++) {
        class_sums_join(&formulas->all, &landscape->classes.items[i]);
        if (!array_push(&formulas->edges, (ClassEdges){0}, status))
            return false;
    }
    formulas->area = total_of(formulas, &formulas->all, SERIES_AREA);
    share_out_edges(formulas);
    return true;
}

static Distribution distribution_of(const Formulas *formulas, const ClassSums *sums,
                                    SeriesKind series)
{
    int64_t count = series == SERIES_ENN ? sums->with_neighbour : sums->patches;
    const SeriesSums *own = &sums->series[series];
    if (!count)
        return (Distribution){NAN, NAN, NAN};
    if (!own->squares && !own->squares_high)
        return (Distribution){0, 0, NAN};
    bool is_area = series == SERIES_AREA || series == SERIES_CORE;
    double scale = formulas->scales->series[series] * (is_area ? hectare : 1);
    double mean = int128_to_double(own->sum) / (double)count;
    double sd = sqrt(series_variance(own, count));
    return (Distribution){mean / scale, sd / scale, 100 * sd / mean};
}

/* Two over the slope of ln(area) against ln(perimeter). The variance of their sum gives their
 * covariance. */
static double perimeter_area_dimension(const ClassSums *sums)
{
    if (sums->patches < LEAST_PATCHES_FOR_REGRESSION)
        return NAN;
    double perimeter = series_variance(&sums->series[SERIES_LOG_PERIMETER], sums->patches);
    double area = series_variance(&sums->series[SERIES_LOG_AREA], sums->patches);
    double both = series_variance(&sums->series[SERIES_LOG_PRODUCT], sums->patches);
    return perimeter > 0 && area > 0 ? 4 * perimeter / (both - perimeter - area) : NAN;
}

/* What a class and a landscape compute alike. */
static void from_patches(const Formulas *formulas, const ClassSums *sums, MetricValues *values)
{
    double whole = formulas->area;
    double area_scale = formulas->scales->series[SERIES_AREA];
    double squares = series_squares(&sums->series[SERIES_AREA]) / area_scale / area_scale;
    double perimeter = (double)sums->perimeter;
    double all_pixels = (double)formulas->all.pixels;
    values->area = total_of(formulas, sums, SERIES_AREA) / hectare;
    values->np = (double)sums->patches;
    values->pd = values->np * hundred_hectares / whole;
    values->lpi = 100 * (double)sums->largest / area_scale / whole;
    values->tca = total_of(formulas, sums, SERIES_CORE) / hectare;
    values->ndca = (double)sums->cores;
    values->dcad = values->ndca * hundred_hectares / whole;
    values->pladj = 100 * (1 - perimeter / (4 * (double)sums->pixels));
    values->cohesion = 100 * (1 - perimeter * COHESION_SCALE / int128_to_double(sums->cohesion)) /
                       (1 - 1 / sqrt(all_pixels));
    values->division = 1 - squares / whole / whole;
    values->mesh = squares / whole / hectare;
    values->split = whole * whole / squares;
    values->pafrac = formulas->work & WORK_PAFRAC ? perimeter_area_dimension(sums) : NAN;
    for (int series = 0; series < SERIES_SHOWN; series++)
        values->of[series] = distribution_of(formulas, sums, (SeriesKind)series);
}

/* Sides of a class's pixels that face its own pixels. */
static double like_sides(const ClassSums *sums)
{
    return (double)(4 * sums->pixels - sums->perimeter);
}

/* As a share of the most that so many pixels can have, which for one pixel is none. */
static double aggregation(const ClassSums *sums)
{
    int64_t most = 4 * sums->pixels - least_perimeter(sums->pixels);
    return most ? like_sides(sums) / (double)most : NAN;
}

static double share_of_pixels(const Formulas *formulas, const ClassSums *sums)
{
    return (double)sums->pixels / (double)formulas->all.pixels;
}

void formulas_of_class(const Formulas *formulas, size_t class, MetricValues *values)
{
    const ClassSums *sums = &formulas->landscape->classes.items[class];
    const ClassEdges *edges = &formulas->edges.items[class];
    double classes = (double)formulas->landscape->classes.count;
    double share = share_of_pixels(formulas, sums);
    double like = aggregation(sums);
    from_patches(formulas, sums, values);
    values->pland = 100 * values->area * hectare / formulas->area;
    values->cpland = 100 * values->tca * hectare / formulas->area;
    values->te = edges->metres;
    values->ed = edges->metres * hectare / formulas->area;
    values->lsi = (double)sums->perimeter / (double)least_perimeter(sums->pixels);
    values->iji = classes > 2 && edges->count ? 100 * edges->entropy / logarithm(classes - 1) : NAN;
    values->ai = 100 * like;
    values->clumpy =
        classes > 1 ? (like - share) / (like < share && share < 0.5 ? share : 1 - share) : NAN;
}

/* The chance that a pixel is of this class, and that its neighbour is across one of these sides. */
static double chance_of_sides(const Formulas *formulas, size_t class, double sides)
{
    const ClassSums *sums = &formulas->landscape->classes.items[class];
    double all_sides = like_sides(sums) + (double)formulas->edges.items[class].count;
    return share_of_pixels(formulas, sums) * sides / fmax(all_sides, 1);
}

static void from_edges(const Formulas *formulas, MetricValues *values)
{
    const Landscape *landscape = formulas->landscape;
    double classes = (double)landscape->classes.count;
    EdgeSums all = {0};
    for (size_t i = 0; i < landscape->edges.count; i++)
        edge_sums_join(&all, &landscape->edges.items[i]);
    values->te = metres_of(formulas, all.length);
    values->ed = values->te * hectare / formulas->area;
    values->lsi = (double)(formulas->all.perimeter - all.count) /
                  (double)least_perimeter(formulas->all.pixels);
    double mixing = 0;
    double meeting = 0;
    for (size_t i = 0; i < landscape->edges.count; i++) {
        const EdgeSums *edges = &landscape->edges.items[i];
        size_t sides[2];
        find_sides(landscape, edges, sides);
        mixing += entropy_term(metres_of(formulas, edges->length) / values->te);
        for (int side = 0; side < 2; side++)
            meeting += entropy_term(chance_of_sides(formulas, sides[side], (double)edges->count));
    }
    for (size_t i = 0; i < landscape->classes.count; i++)
        meeting +=
            entropy_term(chance_of_sides(formulas, i, like_sides(&landscape->classes.items[i])));
    values->contag = classes > 1 ? 100 * (1 - meeting / (2 * logarithm(classes))) : NAN;
    values->iji =
        classes > 2 && all.count ? 100 * mixing / logarithm(classes * (classes - 1) / 2) : NAN;
}

static void from_shares(const Formulas *formulas, MetricValues *values)
{
    const Landscape *landscape = formulas->landscape;
    double classes = (double)landscape->classes.count;
    double same = 0;
    values->shdi = values->ai = 0;
    for (size_t i = 0; i < landscape->classes.count; i++) {
        const ClassSums *sums = &landscape->classes.items[i];
        double share = total_of(formulas, sums, SERIES_AREA) / formulas->area;
        same += share * share;
        values->shdi += entropy_term(share);
        if (sums->pixels > 1)
            values->ai += 100 * aggregation(sums) * share_of_pixels(formulas, sums);
    }
    values->pr = classes;
    values->prd = classes * hundred_hectares / formulas->area;
    values->sidi = 1 - same;
    values->msidi = same > 0 ? -logarithm(same) : NAN;
    values->shei = classes > 1 ? values->shdi / logarithm(classes) : 0;
    values->siei = classes > 1 ? values->sidi / (1 - 1 / classes) : 0;
    values->msiei = classes > 1 ? values->msidi / logarithm(classes) : 0;
}

void formulas_of_landscape(const Formulas *formulas, MetricValues *values)
{
    from_patches(formulas, &formulas->all, values);
    from_edges(formulas, values);
    from_shares(formulas, values);
}

void formulas_free(Formulas *formulas)
{
    array_free(&formulas->edges);
}
