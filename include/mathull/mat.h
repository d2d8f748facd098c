/* The medial axis transform: every upright square of selected pixels that no larger one contains.
 * The table has the columns col, row and side, in reading order of the top-left corners. */
#ifndef MATHULL_MAT_H
#define MATHULL_MAT_H

#include <mathull/image.h>
#include <mathull/output.h>

/* All give the same result. The last two are Jenq and Sahni's parallel algorithms, which keep
 * several numbers for each pixel, and fail at once if the machines lack the memory for that. */
typedef enum { MATHULL_MAT_SWEEP, MATHULL_MAT_DOUBLING, MATHULL_MAT_TWO_PASS } mathull_mat_method;

typedef struct {
    size_t size;
    mathull_mat_method method;
    const char *sides_path;   /* a TIFF: the side of the largest square that starts at each pixel */
    const char *picture_path; /* a PNG overview */
} mathull_mat_options;

typedef struct {
    size_t size;
    int64_t squares;
    int64_t pixels; /* selected */
    int64_t largest_side;
} mathull_mat_summary;

MATHULL_API mathull_code mathull_mat(mathull_context *context, const mathull_image *image,
                                     const mathull_selection *selection,
                                     const mathull_mat_options *options,
                                     const mathull_output *output, mathull_mat_summary *summary);

#endif
