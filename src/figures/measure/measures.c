#include "figures/measure/measures.h"

#include "figures/measure/angles.h"

/* Most figures are small, and small hulls come in few shapes. Each is measured once and then found
 * by its key. In degrees it is measured once for each latitude, which the figures of a row share.
 */
enum { KNOWN_HULLS = 1 << 12 };

typedef struct {
    int32_t first_row; /* these three only where the metric goes by rows */
    double centroid_row;
    Metric metric;
    HullMeasures measures;
} KnownHull;

/* The keys lie apart, so that they stay in the CPU's cache and a hull that is not known costs
 * little. */
typedef struct KnownHulls {
    HullKey keys[KNOWN_HULLS];
    KnownHull hulls[KNOWN_HULLS];
} KnownHulls;

static bool is_flat(const Request *request)
{
    return !(request->needs & NEED_METRES) || georef_kind(request->georef) == GEOREF_PROJECTED;
}

Likeness measures_likeness(const Request *request)
{
    if (request->needs & (NEED_POSE | NEED_LONLAT))
        return LIKE_NONE;
    if (is_flat(request))
        return request->accumulations.count ? LIKE_NONE : LIKE_ANYWHERE;
    bool has_other_sums = request->accumulations.count > !!(request->needs & NEED_ROW_SIZES);
    return georef_rows_are_uniform(request->georef) && !has_other_sums ? LIKE_IN_A_ROW : LIKE_NONE;
}

bool measurer_open(Measurer *measurer, const Request *request)
{
    bool has_metres = request->needs & NEED_METRES;
    *measurer = (Measurer){
        .request = request,
        .is_flat = is_flat(request),
        .goes_by_rows = !is_flat(request) && georef_rows_are_uniform(request->georef),
        .metric = has_metres ? georef_metric(request->georef, (Spot){0}) : (Metric){{0, 0}, {0, 0}},
        .known = memory_new(1, sizeof(KnownHulls), &request->job->status)};
    return measurer->known;
}

/* Also sets the measurer's metric. */
static bool recall_or_measure_hull(Measurer *measurer, const Figure *figure, HullMeasures *measures)
{
    Spot centroid = measurer->is_flat ? (Spot){0} : centroid_of(&figure->piece.sums);
    int32_t row = measurer->is_flat ? 0 : key_row(figure->piece.first);
    HullKey key = {0};
    bool has_key =
        (measurer->is_flat || measurer->goes_by_rows) && record_hull_key(figure->hull, &key);
    size_t place = hash_mix(key.words[0] + 59 * key.words[1]) % KNOWN_HULLS;
    KnownHull *known = &measurer->known->hulls[place];
    if (has_key && memcmp(&measurer->known->keys[place], &key, sizeof key) == 0 &&
        known->first_row == row && known->centroid_row == centroid.y) {
        measurer->metric = known->metric;
        *measures = known->measures;
        return true;
    }
    if (!measurer->is_flat)
        measurer->metric = georef_metric(measurer->request->georef, centroid);
    if (!measure_hull(measurer, figure, measures))
        return false;
    if (has_key) {
        measurer->known->keys[place] = key;
        *known = (KnownHull){row, centroid.y, measurer->metric, *measures};
    }
    return true;
}

static void measure_in_metres(const Measurer *measurer, const Piece *piece, Measures *measures)
{
    Spot col = measurer->metric.col;
    Spot row = measurer->metric.row;
    const Sums *sums = &piece->sums;
    measures->area_m2 = (double)sums->pixels * fabs(col.x * row.y - col.y * row.x);
    measures->perimeter_m =
        2 * ((double)sums->runs * sqrt(row.x * row.x + row.y * row.y) +
             (double)(sums->pixels - sums->stacked) * sqrt(col.x * col.x + col.y * col.y));
}

/* Around the corners of its box in pixels. */
static void place_box(const Georef *georef, Measures *measures)
{
    measures->least_map = (Spot){INFINITY, INFINITY};
    measures->most_map = (Spot){-INFINITY, -INFINITY};
    for (int corner = 0; corner < 4; corner++) {
        Spot at = georef_to_map(
            georef, (Spot){(double)(corner & 1 ? measures->max_col + 1 : measures->min_col),
                           (double)(corner & 2 ? measures->max_row + 1 : measures->min_row)});
        measures->least_map =
            (Spot){fmin(measures->least_map.x, at.x), fmin(measures->least_map.y, at.y)};
        measures->most_map =
            (Spot){fmax(measures->most_map.x, at.x), fmax(measures->most_map.y, at.y)};
    }
}

static void place_on_map(const Request *request, Point first, Measures *measures)
{
    const Georef *georef = request->georef;
    if (request->needs & NEED_LONLAT)
        measures->centroid_lonlat = georef_to_lonlat(georef, measures->centroid);
    if (!(request->needs & NEED_POSE))
        return;
    const HullMeasures *hull = &measures->hull;
    Spot centre = hull->m.circle.centre;
    measures->circle_map =
        georef_to_map(georef, (Spot){(double)first.x + centre.x, (double)first.y + centre.y});
    measures->rect_bearing =
        half_turn(degrees(atan2(hull->m.rectangle.axis.x, hull->m.rectangle.axis.y)));
    place_box(georef, measures);
}

/* Miller and Stout, Theorem 21: a convex arc has one pixel for each step along its longer side. */
static void measure_in_pixels(const Request *request, const Piece *piece, Measures *measures)
{
    const Sums *sums = &piece->sums;
    const HullMeasures *hull = &measures->hull;
    Point first = key_point(piece->first);
    measures->pixels = sums->pixels;
    measures->perimeter = 2 * (sums->runs + sums->pixels - sums->stacked);
    measures->holes = 1 - sums->euler;
    measures->convex = hull->hull_pixels == sums->pixels;
    measures->straight = measures->convex & (sums->euler == 1) & (sums->pixels > 1) &
                         (sums->pixels == MAX(box_width(hull->box), box_height(hull->box)));
    if (request->needs & NEED_HULL)
        measures->solidity = (double)sums->pixels / hull->squares_area;
    if (request->needs & NEED_POSE) {
        Spot axis = hull->px.rectangle.axis;
        Spot centre = hull->px.circle.centre;
        measures->rect_angle = half_turn(degrees(atan2(-axis.y, axis.x)));
        measures->circle_centre = (Spot){(double)first.x + centre.x, (double)first.y + centre.y};
    }
}

static bool finish_accumulators(const Measurer *measurer, const Figure *figure, Measures *measures)
{
    const Request *request = measurer->request;
    _Alignas(uint64_t) uint8_t extras[EXTRAS_MOST_BYTES];
    memcpy(extras, figure->piece.extras, request->extras_size);
    MeasuredFigure measured = {&figure->piece, &measurer->metric, measures};
    for (size_t i = 0; i < request->accumulations.count; i++) {
        Accumulation *use = &request->accumulations.items[i];
        const void *sums = use->kind->collect
                               ? spool_item(&use->totals[0], figure->number, use->size, false)
                               : extras + use->offset;
        if (!sums)
            return false;
        use->kind->finish(use, sums, &measured);
    }
    return true;
}

bool measure_figure(Measurer *measurer, const Figure *figure, Measures *measures)
{
    const Request *request = measurer->request;
    const Piece *piece = &figure->piece;
    if (!recall_or_measure_hull(measurer, figure, &measures->hull))
        return false;
    measure_place(request, figure, measures->hull.box, measures);
    measure_in_pixels(request, piece, measures);
    if (request->needs & NEED_METRES)
        measure_in_metres(measurer, piece, measures);
    if (request->needs & (NEED_MAP | NEED_METRES))
        place_on_map(request, key_point(piece->first), measures);
    return !request->accumulations.count || finish_accumulators(measurer, figure, measures);
}

void measurer_close(Measurer *measurer)
{
    free(measurer->known);
    array_free(&measurer->corners);
    array_free(&measurer->grown);
    array_free(&measurer->mapped);
}
