#include "figures/measure/measures.h"

#include <math.h>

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
        .row_sizes = row_sizes_of(request),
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

static double degrees(double radians)
{
    return radians * (180 / M_PI);
}

/* Of an axis, which has two ends: from 0 up to 180. An angle that would print as 180 is 0. */
static double half_turn(double angle)
{
    angle -= 180 * floor(angle / 180);
    return angle < 179.9995 ? angle : 0;
}

typedef struct {
    double xx, xy, yy;
} Covariance;

/* Moments about a pixel near the centroid are exact integers, and leave nothing to cancel. */
static Covariance covariance_of(const Piece *piece)
{
    Int128 n = piece->sums.pixels;
    Int128 cols = piece->sums.twice_cols / 2;
    Int128 rows = piece->sums.rows;
    Int128 col = cols / n;
    Int128 row = rows / n;
    double count = (double)piece->sums.pixels;
    Spot mean = {int128_to_double(cols - n * col) / count,
                 int128_to_double(rows - n * row) / count};
    Int128 xx = piece->extras.moments.six_col_col / 6 - col * (2 * cols - n * col);
    Int128 xy = piece->extras.moments.twice_col_row / 2 - col * rows - row * (cols - n * col);
    Int128 yy = piece->extras.moments.row_row - row * (2 * rows - n * row);
    return (Covariance){int128_to_double(xx) / count - mean.x * mean.x,
                        int128_to_double(xy) / count - mean.x * mean.y,
                        int128_to_double(yy) / count - mean.y * mean.y};
}

/* The angle is counter-clockwise from the metric's x axis. */
static Axes axes_of(Covariance c, Metric m)
{
    double xx = m.col.x * m.col.x * c.xx + 2 * m.col.x * m.row.x * c.xy + m.row.x * m.row.x * c.yy;
    double yy = m.col.y * m.col.y * c.xx + 2 * m.col.y * m.row.y * c.xy + m.row.y * m.row.y * c.yy;
    double xy = m.col.x * m.col.y * c.xx + (m.col.x * m.row.y + m.row.x * m.col.y) * c.xy +
                m.row.x * m.row.y * c.yy;
    double mean = (xx + yy) / 2;
    double spread = sqrt((xx - yy) * (xx - yy) / 4 + xy * xy);
    bool is_round = spread <= 1e-12 * mean;
    return (Axes){4 * sqrt(mean + spread), 4 * sqrt(fmax(mean - spread, 0)),
                  is_round ? 0 : half_turn(degrees(atan2(2 * xy, xx - yy)) / 2)};
}

static void measure_moments(const Measurer *measurer, const Piece *piece, Measures *measures)
{
    static const Metric screen = {{1, 0}, {0, -1}};
    Covariance covariance = covariance_of(piece);
    measures->axes_px = axes_of(covariance, screen);
    if (measurer->request->needs & NEED_METRES) {
        measures->axes_m = axes_of(covariance, measurer->metric);
        measures->axes_m.angle = half_turn(90 - measures->axes_m.angle);
    }
}

static void measure_in_metres(const Measurer *measurer, const Piece *piece, Measures *measures)
{
    if (measurer->request->needs & NEED_ROW_SIZES) {
        const RowSizes *row_sizes = &measurer->row_sizes;
        measures->area_m2 =
            ldexp(int128_to_double(piece->extras.weighed.area), row_sizes->area_exponent);
        measures->perimeter_m =
            ldexp(int128_to_double(piece->extras.weighed.perimeter), row_sizes->length_exponent);
        return;
    }
    Spot col = measurer->metric.col;
    Spot row = measurer->metric.row;
    const Sums *sums = &piece->sums;
    measures->area_m2 = (double)sums->pixels * fabs(col.x * row.y - col.y * row.x);
    measures->perimeter_m =
        2 * ((double)sums->runs * sqrt(row.x * row.x + row.y * row.y) +
             (double)(sums->pixels - sums->stacked) * sqrt(col.x * col.x + col.y * col.y));
}

/* A square of oblong pixels is a rectangle on the ground. This is its shorter side. */
static void measure_square(const Measurer *measurer, const Figure *figure, Measures *measures)
{
    Spot col = measurer->metric.col;
    Spot row = measurer->metric.row;
    double edge = sqrt(fmin(col.x * col.x + col.y * col.y, row.x * row.x + row.y * row.y));
    measures->square_side = figure->square_side;
    measures->square_side_m = figure->square_side * edge;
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
    measures->touches_nodata = piece->extras.touches_nodata;
    if (request->needs & NEED_HULL)
        measures->solidity = (double)sums->pixels / hull->squares_area;
    if (request->needs & NEED_POSE) {
        Spot axis = hull->px.rectangle.axis;
        Spot centre = hull->px.circle.centre;
        measures->rect_angle = half_turn(degrees(atan2(-axis.y, axis.x)));
        measures->circle_centre = (Spot){(double)first.x + centre.x, (double)first.y + centre.y};
    }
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
    if (request->needs & NEED_SQUARE)
        measure_square(measurer, figure, measures);
    if (request->needs & NEED_MOMENTS)
        measure_moments(measurer, piece, measures);
    if (request->needs & NEED_METRES)
        measure_in_metres(measurer, piece, measures);
    if (request->needs & (NEED_MAP | NEED_METRES))
        place_on_map(request, key_point(piece->first), measures);
    return true;
}

void measurer_close(Measurer *measurer)
{
    free(measurer->known);
    array_free(&measurer->corners);
    array_free(&measurer->grown);
    array_free(&measurer->mapped);
}
