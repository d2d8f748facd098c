/* Images, from files or from the caller's memory, and the choice of their pixels. */
#ifndef MATHULL_IMAGE_H
#define MATHULL_IMAGE_H

#include <mathull/context.h>

typedef struct mathull_image mathull_image;

/* The pixels that one rank holds. The blocks of all ranks, in any order, must form a grid of rows
 * and columns that starts at pixel (0, 0). The upper ranks of a dedicated pyramid hold none. */
typedef struct {
    size_t size;
    const void *samples; /* not copied: must outlive the image */
    size_t row_bytes;    /* from one row to the next; 0 if the rows are packed */
    mathull_sample_type type;
    int32_t col, row, width, height;
    const char *nodata; /* the value of missing pixels, such as "-9999" */

    /* Or NULL. A byte for each pixel, which is not zero if the pixel is missing. Not copied. */
    const uint8_t *mask;
    size_t mask_row_bytes;

    /* Or NULL. Of the whole image, and the same on all ranks. As in GDAL, the corner (col, row)
     * lies at x = t[0] + col t[1] + row t[2], y = t[3] + col t[4] + row t[5]. */
    const double *transform;
    const char *crs; /* of the transform: anything that PROJ reads, or a file that holds it */
} mathull_block;

/* One raster, or several on one grid as a mosaic in which later valid pixels win. What is no TIFF
 * on disk needs GDAL. A path that starts with '@' or ends in .txt names a text file that lists
 * paths, one to a line. */
MATHULL_API mathull_code mathull_image_open(mathull_context *context, const char *const *paths,
                                            size_t count, mathull_image **image);

typedef struct {
    int32_t col, row, width, height;
} mathull_window;

/* In the image's own coordinate system. In degrees, x is the longitude. */
typedef struct {
    double xmin, ymin, xmax, ymax;
} mathull_bbox;

typedef struct {
    size_t size;

    /* These hold for every file of a mosaic. */
    int page;           /* among a file's full-size images, from 1 */
    const char *nodata; /* replaces the files' own: a number, or "none" */
    const char *crs;    /* likewise: anything that PROJ reads, or a file that holds it */

    /* At most one. The image is then that of a file cut to those of these pixels that it has, or to
     * those that overlap this box. */
    const mathull_window *window;
    const mathull_bbox *bbox;
} mathull_image_options;

/* The same with options, which may be NULL. */
MATHULL_API mathull_code mathull_image_open_with(mathull_context *context, const char *const *paths,
                                                 size_t count, const mathull_image_options *options,
                                                 mathull_image **image);

MATHULL_API mathull_code mathull_image_from_blocks(mathull_context *context,
                                                   const mathull_block *block,
                                                   mathull_image **image);

/* These are not collective. Closing accepts a NULL handle, and clears it. */
MATHULL_API int32_t mathull_image_width(const mathull_image *image);
MATHULL_API int32_t mathull_image_height(const mathull_image *image);
MATHULL_API void mathull_image_close(mathull_image **image);

#endif
