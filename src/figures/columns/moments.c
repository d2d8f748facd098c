/* The ellipse that has the second moments of a figure's pixel centres. */
#include "figures/columns/accumulators.h"
#include "figures/measure/angles.h"

/* Sums of products of the pixels' indices. */
typedef struct {
    Int128 six_col_col, twice_col_row, row_row;
} Moments;

/* Six times the sum of the squares below n. */
static Int128 six_squares(int64_t n)
{
    return (Int128)((n - 1) * n) * (2 * n - 1);
}

static void add_row(const Accumulation *use, const ScannedRows *rows)
{
    (void)use;
    int64_t y = rows->here.pixels.y;
    for (size_t i = 0; i < rows->here.pixels.count; i++) {
        Run run = rows->here.pixels.runs[i];
        Moments *moments = sums_of_run(rows, &rows->here, i);
        int64_t length = run.end - run.start;
        moments->six_col_col += six_squares(run.end) - six_squares(run.start);
        moments->twice_col_row += (Int128)(length * (run.start + run.end - 1)) * y;
        moments->row_row += (Int128)(length * y) * y;
    }
}

typedef struct {
    double major, minor, angle;
} Axes;

typedef struct {
    double xx, xy, yy;
} Covariance;

/* Moments about a pixel near the centroid are exact integers, and leave nothing to cancel. */
static Covariance covariance_of(const Piece *piece, const Moments *moments)
{
    Int128 n = piece->sums.pixels;
    Int128 cols = piece->sums.twice_cols / 2;
    Int128 rows = piece->sums.rows;
    Int128 col = cols / n;
    Int128 row = rows / n;
    double count = (double)piece->sums.pixels;
    Spot mean = {int128_to_double(cols - n * col) / count,
                 int128_to_double(rows - n * row) / count};
    Int128 xx = moments->six_col_col / 6 - col * (2 * cols - n * col);
    Int128 xy = moments->twice_col_row / 2 - col * rows - row * (cols - n * col);
    Int128 yy = moments->row_row - row * (2 * rows - n * row);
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

enum { MAJOR_PX, MAJOR_M, MINOR_PX, MINOR_M, ORIENTATION, BEARING };

static void finish(Accumulation *use, const void *sums, const MeasuredFigure *figure)
{
    static const Metric screen = {{1, 0}, {0, -1}};
    Covariance covariance = covariance_of(figure->piece, sums);
    Axes axes = axes_of(covariance, screen);
    use->cells[MAJOR_PX].as.real = axes.major;
    use->cells[MINOR_PX].as.real = axes.minor;
    use->cells[ORIENTATION].as.real = axes.angle;
    if (!(use->request->needs & NEED_METRES))
        return;
    axes = axes_of(covariance, *figure->metric);
    use->cells[MAJOR_M].as.real = axes.major;
    use->cells[MINOR_M].as.real = axes.minor;
    use->cells[BEARING].as.real = half_turn(90 - axes.angle);
}

const Accumulator moments_accumulator = {
    .columns = {{"major_axis_px", UNIT_PIXELS, .help = "the ellipse with the same second moments"},
                {"major_axis_m", .unit = UNIT_METRES},
                {"minor_axis_px", .unit = UNIT_PIXELS},
                {"minor_axis_m", .unit = UNIT_METRES},
                {"orientation_deg", UNIT_ANGLE,
                 .help = "of the major axis, counter-clockwise from a row"},
                {"bearing_deg", UNIT_ANGLE, .needs = NEED_METRES,
                 .help = "of the major axis, clockwise from grid north"}},
    .size = sizeof(Moments),
    .add_row = add_row,
    .join = accumulator_add_int128,
    .finish = finish};
