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
    int64_t id, pixels, perimeter, holes, convex, straight, touches_border;
    int64_t min_col, min_row, max_col, max_row;
    double solidity, area_m2, perimeter_m, rect_angle, rect_bearing;
    Spot centroid, centroid_map, centroid_lonlat, circle_centre, circle_map, least_map, most_map;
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
    bool is_flat;  /* the metric is the same for all figures */
    Metric metric; /* of the last figure */
    struct KnownHull *known;
    PointArray corners, grown, mapped;
} Measurer;

/* Close it whatever this returns. */
bool measurer_open(Measurer *measurer, const Request *request);
bool measure_figure(Measurer *measurer, const Figure *figure, Measures *measures);
void measurer_close(Measurer *measurer);

/* Around the pixels whose indices have this hull, which is not empty. */
Box hull_box(Hull hull);

/* For measure_figure: the part that needs the hull's corners, which count from the first pixel. */
bool measure_hull(Measurer *measurer, const Figure *figure, HullMeasures *measures);

#endif
