#include "geo/spacing.h"

#include <math.h>

/* Pixel sizes are often stored with their last digits wrong. */
static const double slack = 1e-9;

static bool open_in_degrees(PixelSpacing *spacing, const Georef *georef, Status *status)
{
    const double *t = georef_transform(georef);
    const Crs *crs = georef_crs(georef);
    spacing->kind = SPACING_DEGREES;
    spacing->ellipsoid = crs->ellipsoid;
    spacing->top = t[3] * crs->unit;
    spacing->step = (Spot){fabs(t[1]) * crs->unit, t[5] * crs->unit};
    spacing->rows = memory_new((size_t)spacing->height + 2, sizeof *spacing->rows, status);
    spacing->chords = memory_new((size_t)spacing->width, sizeof *spacing->chords, status);
    return status_ok(status);
}

bool spacing_open(PixelSpacing *spacing, const Georef *georef, int32_t width, int32_t height,
                  const char *name, const char *purpose, Status *status)
{
    *spacing = (PixelSpacing){SPACING_SQUARE, width, height, .unit = 1, .down_square = 1};
    if (!georef)
        return true;
    const double *t = georef_transform(georef);
    if (georef_kind(georef) == GEOREF_GEOGRAPHIC)
        return t[2] == 0 && t[4] == 0
                   ? open_in_degrees(spacing, georef, status)
                   : status_fail(status, "%s: its rows do not follow the parallels, as %s", name,
                                 purpose);
    Metric m = georef_metric(georef, (Spot){0, 0});
    double across = m.col.x * m.col.x + m.col.y * m.col.y;
    double down = m.row.x * m.row.x + m.row.y * m.row.y;
    if (fabs(m.col.x * m.row.x + m.col.y * m.row.y) > 1e-7 * sqrt(across * down))
        return status_fail(status, "%s: its pixels are sheared, and not rectangles, as %s", name,
                           purpose);
    spacing->unit = sqrt(across);
    if (fabs(down / across - 1) > 1e-11) {
        spacing->kind = SPACING_OBLONG;
        spacing->down_square = down / across;
    }
    return true;
}

void spacing_close(PixelSpacing *spacing)
{
    free(spacing->rows);
    free(spacing->chords);
    *spacing = (PixelSpacing){0};
}

static Spot place_of_row(PixelSpacing *spacing, int32_t row)
{
    Spot *place = &spacing->rows[row + 1];
    if (place->x == 0)
        *place =
            ellipsoid_section(spacing->ellipsoid, spacing->top + (row + 0.5) * spacing->step.y);
    return *place;
}

static double chord_square(PixelSpacing *spacing, int32_t cols)
{
    double *square = &spacing->chords[cols];
    if (*square == 0 && cols) {
        double half_angle = remainder(cols * spacing->step.x, 360) / 2;
        double sine = ellipsoid_section(ellipsoid_make(1, 0), half_angle).y;
        *square = 4 * sine * sine;
    }
    return *square;
}

/* To 40 bits, by Veltkamp's splitting. */
static double rounded(double x)
{
    double spread = x * (0x1p13 + 1);
    return spread - (spread - x);
}

double spacing_square(PixelSpacing *spacing, int32_t cols, int32_t row, int32_t other_row)
{
    if (spacing->kind != SPACING_DEGREES) {
        double rows = row - other_row;
        double square = (double)cols * cols + spacing->down_square * (rows * rows);
        return spacing->kind == SPACING_SQUARE ? square : rounded(square);
    }
    Spot a = place_of_row(spacing, row);
    Spot b = place_of_row(spacing, other_row);
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) +
           a.x * b.x * chord_square(spacing, cols);
}

static double mean_radius(const PixelSpacing *spacing)
{
    return spacing->ellipsoid.radius * (2 + sqrt(1 - spacing->ellipsoid.e2)) / 3;
}

/* asin(x) / x. The angle is halved until a few terms of the series do. */
static double arc_over_chord(double x)
{
    double ratio = 1;
    while (x > 0.01) {
        double twice_cosine = sqrt(2 + 2 * sqrt(fmax(1 - x * x, 0)));
        x /= twice_cosine;
        ratio *= 2 / twice_cosine;
    }
    return ratio * (1 + x * x * (1.0 / 6 + x * x * (3.0 / 40 + x * x * (5.0 / 112))));
}

/* In degrees, the chord is bent round the Earth's mean radius. */
double spacing_distance(const PixelSpacing *spacing, double square)
{
    double chord = sqrt(square) * spacing->unit;
    if (spacing->kind != SPACING_DEGREES)
        return chord;
    return chord * arc_over_chord(fmin(chord / (2 * mean_radius(spacing)), 1));
}

double spacing_limit(const PixelSpacing *spacing, double distance)
{
    double chord = distance * (1 + slack) / spacing->unit;
    if (spacing->kind == SPACING_DEGREES) {
        double radius = mean_radius(spacing);
        double half_angle = chord / (2 * radius) / RADIANS_PER_DEGREE;
        chord = 2 * ellipsoid_section(ellipsoid_make(radius, 0), half_angle).y;
    }
    return chord * chord;
}

int32_t spacing_cols_within(PixelSpacing *spacing, double limit, int32_t row, int32_t other_row)
{
    double left = limit - spacing_square(spacing, 0, row, other_row);
    if (left < 0)
        return -1;
    if (spacing->kind != SPACING_DEGREES)
        return (int32_t)fmin(sqrt(left), spacing->width);
    int32_t most = (int32_t)fmin(spacing->width - 1, 180 / spacing->step.x);
    int32_t within = 0;
    for (int32_t stride = 1; stride && within < most;) {
        int32_t next = MIN(within + stride, most);
        bool fits = spacing_square(spacing, next, row, other_row) <= limit;
        within = fits ? next : within;
        stride = fits ? 2 * stride : stride / 2;
    }
    return within < most ? within : spacing->width;
}

/* Columns are narrowest in the first or the last row, and rows at the equator. */
Point spacing_reach(PixelSpacing *spacing, double limit)
{
    int32_t last = spacing->height - 1;
    int32_t cols[2] = {spacing_cols_within(spacing, limit, 0, 0),
                       spacing_cols_within(spacing, limit, last, last)};
    double rows = sqrt(limit / spacing->down_square) * (1 + slack);
    if (spacing->kind == SPACING_DEGREES)
        rows = 1.01 * spacing_distance(spacing, limit) /
               fabs(spacing->step.y * ellipsoid_degree(spacing->ellipsoid, 0).y);
    return (Point){MAX(cols[0], cols[1]), (int32_t)fmin(rows, spacing->height)};
}
