/* Distances between the centres of pixels, in pixels or on the ground.
 *
 * They are compared as squares, in a unit that suits the grid. In degrees, a square is that of the
 * straight line through the ellipsoid. */
#ifndef GEO_SPACING_H
#define GEO_SPACING_H

#include "geo/georef.h"

typedef enum { SPACING_SQUARE, SPACING_OBLONG, SPACING_DEGREES } SpacingKind;

typedef struct {
    SpacingKind kind;
    int32_t width, height; /* of the image */
    double unit;           /* in metres, or 1 for pixels */
    double down_square;    /* of a step of one row; that of a column is 1 */

    /* In degrees. The tables are filled as they are used. */
    Ellipsoid ellipsoid;
    double top; /* latitude */
    Spot step;  /* from one column to the next, and one row */
    Spot *rows; /* from row -1 to `height`: how far from the axis, and from the equator's plane */
    double *chords; /* of the unit circle, squared, for so many columns */
} PixelSpacing;

/* In pixels if `georef` is NULL. Otherwise it has metres, and is refused unless its rows and
 * columns meet at right angles; `purpose` then ends the message. Close it whatever this returns. */
bool spacing_open(PixelSpacing *spacing, const Georef *georef, int32_t width, int32_t height,
                  const char *name, const char *purpose, Status *status);
void spacing_close(PixelSpacing *spacing);

/* Between two rows, `cols` columns apart; that is less than the width, and not negative. Squares
 * that differ only by rounding come out equal, as good as always. */
double spacing_square(PixelSpacing *spacing, int32_t cols, int32_t row, int32_t other_row);

double spacing_distance(const PixelSpacing *spacing, double square);

/* The square of a distance, with a little to spare, so that a pixel just that far is within it. */
double spacing_limit(const PixelSpacing *spacing, double distance);

/* How many columns apart pixels of these rows may be within a limit, up to the width; or -1. */
int32_t spacing_cols_within(PixelSpacing *spacing, double limit, int32_t row, int32_t other_row);

/* No pixels within the limit are more columns (x) or rows (y) apart. At most the image's size. */
Point spacing_reach(PixelSpacing *spacing, double limit);

#endif
