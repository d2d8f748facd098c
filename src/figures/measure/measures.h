/* Everything that a column can show of a figure. Only what the request needs is filled in. */
#ifndef FIGURES_MEASURE_MEASURES_H
#define FIGURES_MEASURE_MEASURES_H

#include "figures/core/store.h"
#include "geometry/enclose.h"

/* Of a hull, in pixels or in metres. Centres are in pixels from the figure's first pixel. */
typedef struct {
    double area, diameter;
    Rectangle rectangle;
    Circle circle;
} Enclosure;

/* What depends on the hull's shape alone, and so is the same for all figures that have it. */
typedef struct {
    Box box; /* from the first pixel */
    int64_t extreme_count, hull_pixels;
    double squares_area; /* of the hull of whole pixels, whatever --pixels-as says */
    Enclosure px, m;
} HullMeasures;

typedef struct {
    /* Where it lies. */
    int64_t id, min_col, min_row, max_col, max_row, touches_border;
    Spot centroid, centroid_map, centroid_lonlat, circle_centre, circle_map, least_map, most_map;

    /* Its shape, from `pixels` on. */
    int64_t pixels, perimeter, holes, convex, straight;
    double solidity, area_m2, perimeter_m, rect_angle, rect_bearing;
    HullMeasures hull;
} Measures;

/* What an accumulator finishes from. */
typedef struct MeasuredFigure {
    const Piece *piece;
    const Metric *metric; /* at its centroid, for NEED_METRES */
    Measures *measures;
} MeasuredFigure;

typedef struct {
    const Request *request;
    bool is_flat;      /* the metric is the same for all figures */
    Metric metric;     /* of the last figure */
    bool goes_by_rows; /* or for all whose centroids lie equally far down */
    struct KnownHulls *known;
    PointArray corners, grown, mapped;
} Measurer;

/* Close it whatever this returns. */
bool measurer_open(Measurer *measurer, const Request *request);
bool measure_figure(Measurer *measurer, const Figure *figure, Measures *measures);
void measurer_close(Measurer *measurer);

/* Which figures of one shape differ in nothing but what measure_place sets. In degrees they must
 * start in the same row, and have the same sum of rows and the same extras. */
typedef enum { LIKE_NONE, LIKE_IN_A_ROW, LIKE_ANYWHERE } Likeness;

Likeness measures_likeness(const Request *request);

static inline Spot centroid_of(const Sums *sums)
{
    double pixels = (double)sums->pixels;
    return (Spot){int128_to_double(sums->twice_cols) / 2 / pixels + 0.5,
                  int128_to_double(sums->rows) / pixels + 0.5};
}

/* Its id, box and centroid. `box` counts from its first pixel. */
static inline void measure_place(const Request *request, const Figure *figure, Box box,
                                 Measures *measures)
{
    Point first = key_point(figure->piece.first);
    measures->id = figure->id;
    measures->min_col = first.x + box.left;
    measures->min_row = first.y;
    measures->max_col = first.x + box.right - 1;
    measures->max_row = first.y + box.bottom - 1;
    measures->touches_border = !measures->min_col | !measures->min_row |
                               (measures->max_col == request->image->width - 1) |
                               (measures->max_row == request->image->height - 1);
    measures->centroid = centroid_of(&figure->piece.sums);
    if (request->needs & NEED_MAP)
        measures->centroid_map = georef_to_map(request->georef, measures->centroid);
}

/* Around the pixels whose indices have this hull, which is not empty. */
Box hull_box(Hull hull);

/* For measure_figure: the part that needs the hull's corners, which count from the first pixel. */
bool measure_hull(Measurer *measurer, const Figure *figure, HullMeasures *measures);

#endif
