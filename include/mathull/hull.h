/* The convex hull of one set of pixels or points, by any of six methods, and whether a line
 * separates two sets of pixels. */
#ifndef MATHULL_HULL_H
#define MATHULL_HULL_H

#include <mathull/image.h>
#include <mathull/output.h>

/* Points from a file, or those that the ranks already hold. */
typedef struct {
    size_t size;
    const char *path; /* a CSV file; "-" for standard input. If NULL: */

    /* This rank's points as x, y, x, y, ..., each of at most 18 digits. They may repeat and lie
     * anywhere. The upper ranks of a dedicated pyramid hold none. */
    const int64_t *coordinates;
    size_t count;
    int decimals; /* 0 to 36, the same on every rank: with 2, the coordinate 150 stands for 1.5 */

    /* Which of the file's columns are meant, by name or by number from 1: "x=Easting,y=2". If NULL,
     * x,y and the usual other names are looked for, such as lon,lat. */
    const char *fields;
} mathull_points;

typedef enum {
    MATHULL_HULL_MERGE,
    MATHULL_HULL_CONVEX_FIGURE, /* fails on a set that lacks a lattice point of its hull */
    MATHULL_HULL_SLOPE_SEARCH,
    MATHULL_HULL_SLOPE_BANKS,
    MATHULL_HULL_QUICKGRAHAM,
    MATHULL_HULL_CORNER_SCAN /* for images only */
} mathull_hull_method;

/* The first gives a row for each corner. The others give one row of measures, and name the shape
 * that goes with it in a format that stores shapes. */
typedef enum {
    MATHULL_HULL_AS_CORNERS,
    MATHULL_HULL_AS_POLYGON,
    MATHULL_HULL_AS_RECTANGLE,
    MATHULL_HULL_AS_CIRCLE
} mathull_hull_form;

/* Both give the same row. A reduction spreads the work over the ranks, but tries all triples of
 * corners, and fails on a hull of more than 8192. */
typedef enum { MATHULL_MEASURE_BY_OWNER, MATHULL_MEASURE_BY_REDUCTION } mathull_measure_by;

typedef struct {
    size_t size;
    mathull_hull_method method;
    double angle_step; /* in degrees, up to 90: makes the slope banks approximate */
    mathull_hull_form form;
    double norm;              /* of the diameter: at least 1, or INFINITY; 0 means 2 */
    const char *picture_path; /* a PNG */
    mathull_measure_by measure_by;
} mathull_hull_options;

typedef struct {
    size_t size;
    int64_t corners;
    int64_t members; /* pixels or points read, which the corner scan does not count */
    int64_t stages;  /* passes through the method's main loop */

    double banks; /* their number can exceed any integer type */
    int64_t banks_visited;
    double error_bound; /* no member lies farther outside the hull given; 0 if that is exact */

    int64_t tiles, tiles_skipped; /* by the corner scan */
} mathull_hull_summary;

/* Rows are number, col, row. The rightmost corner comes first, the lower of two, and the others
 * follow counter-clockwise as seen on the screen. `on_row` gets every row on one rank. */
MATHULL_API mathull_code mathull_hull_of_pixels(mathull_context *context,
                                                const mathull_image *image,
                                                const mathull_selection *selection,
                                                const mathull_hull_options *options,
                                                const mathull_output *output,
                                                mathull_hull_summary *summary);

/* Rows are number, x, y in the same order, with y growing upwards. If the points have decimals, the
 * coordinates are cells of text, which keeps them exact. */
MATHULL_API mathull_code mathull_hull_of_points(mathull_context *context,
                                                const mathull_points *points,
                                                const mathull_hull_options *options,
                                                const mathull_output *output,
                                                mathull_hull_summary *summary);

/* If separable, a * col + b * row is below c for every pixel of the first set, and above it for
 * every pixel of the second. */
typedef struct {
    size_t size;
    bool separable;
    int64_t a, b, c;
    int64_t first_pixels, second_pixels;
} mathull_separable_summary;

/* One row: separable, a, b, c. Fails if either set is empty. */
MATHULL_API mathull_code mathull_separable(mathull_context *context, const mathull_image *image,
                                           const mathull_selection *first,
                                           const mathull_selection *second,
                                           const mathull_output *output,
                                           mathull_separable_summary *summary);

#endif
