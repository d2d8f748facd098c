/* Figures and their measures, written straight from the definitions. */
#ifndef SUPPORT_PLAIN_FIGURES_H
#define SUPPORT_PLAIN_FIGURES_H

#include "support/scene.h"

#include <mathull/figures.h>

/* In the order of PlainFigure's numbers, which are NaN for an empty cell. */
#define PLAIN_COLUMNS                                                                            \
    "id,value,pixels,perimeter_px,holes,min_col,min_row,max_col,max_row,centroid_col,"           \
    "centroid_row,touches_border,touches_nodata,extreme_count,hull_pixels,convex,straight,"      \
    "solidity,hull_area_px,diameter_px,rect_area_px,rect_length_px,circle_radius_px,circle_col," \
    "circle_row,major_axis_px,minor_axis_px,extreme_points"

enum { PLAIN_NUMBERS = 27, PLAIN_NODATA = 9 };

typedef struct {
    double numbers[PLAIN_NUMBERS];
    char extreme_points[512];
} PlainFigure;

typedef struct {
    const Scene *scene;
    mathull_figures_options options; /* with none left to its default */
    int *ids;                        /* of each pixel */
    int count;
} PlainLabels;

/* Every pixel is selected but 0 and PLAIN_NODATA. Free `ids` afterwards. */
PlainLabels plain_label(const Scene *scene, const mathull_figures_options *options);

PlainFigure plain_measure(const PlainLabels *labels, int id);

#endif
