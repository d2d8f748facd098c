#include "figures/measure/measures.h"

#include "figures/measure/angles.h"

/* Most figures are small, and small hulls come in few shapes. Each is measured once and then found
 * by its key. */
enum { KNOWN_HULLS = 1 << 10 };

typedef struct KnownHull {
    HullKey key;
    HullMeasures measures;
} KnownHull;

bool measurer_open(Measurer *measurer, const Request *request)
{
    bool has_metres = request->needs & NEED_METRES;
    *measurer = (Measurer){
        .request = request,
        .is_flat = !has_metres || georef_kind(request->georef) == GEOREF_PROJECTED,
        .metric = has_metres ? georef_metric(request->georef, (Spot){0}) : (Metric){{0, 0}, {0, 0}},
        .known = memory_new(KNOWN_HULLS, sizeof(KnownHull), &request->job->status)};
    return measurer->known;
}

static bool recall_or_measure_hull(Measurer *measurer, const Figure *figure, HullMeasures *measures)
{
    HullKey key;
    if (!measurer->is_flat || !record_hull_key(figure->hull, &key))
        return measure_hull(measurer, figure, measures);
    KnownHull *known = &measurer->known[hash_mix(key.words[0] + 59 * key.words[1]) % KNOWN_HULLS];
    if (memcmp(&known->key, &key, sizeof key) != 0) {
        if (!measure_hull(measurer, figure, &known->measures))
            return false;
        known->key = key;
    }
    *measures = known->measures;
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
    measures->centroid_map = georef_to_map(georef, measures->centroid);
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
    measures->min_col = first.x + hull->box.left;
    measures->min_row = first.y;
    measures->max_col = first.x + hull->box.right - 1;
    measures->max_row = first.y + hull->box.bottom - 1;
    measures->convex = hull->hull_pixels == sums->pixels;
    measures->straight = measures->convex & (sums->euler == 1) & (sums->pixels > 1) &
                         (sums->pixels == MAX(box_width(hull->box), box_height(hull->box)));
    measures->touches_border = !measures->min_col | !measures->min_row |
                               (measures->max_col == request->image->width - 1) |
                               (measures->max_row == request->image->height - 1);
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
    double pixels = (double)piece->sums.pixels;
    measures->id = figure->id;
    measures->centroid = (Spot){int128_to_double(piece->sums.twice_cols) / 2 / pixels + 0.5,
                                int128_to_double(piece->sums.rows) / pixels + 0.5};
    if (!measurer->is_flat)
        measurer->metric = georef_metric(request->georef, measures->centroid);
    if (!recall_or_measure_hull(measurer, figure, &measures->hull))
        return false;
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
