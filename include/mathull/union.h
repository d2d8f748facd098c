/* Area, perimeter and contour of a union of upright rectangles, exactly. */
#ifndef MATHULL_UNION_H
#define MATHULL_UNION_H

#include <mathull/image.h>
#include <mathull/output.h>

typedef enum {
    MATHULL_UNION_SWEEP, /* n log n work */
    MATHULL_UNION_SLABS  /* Jenq and Sahni's, which is up to n^2 work */
} mathull_union_method;

typedef struct {
    size_t size;
    mathull_union_method method;

    /* GeoPackage and GeoJSON get a polygon to a row, with `id,holes`. CSV and `on_row` get an exact
     * corner to a row: `id,ring,x,y`, where ring 0 is the outer one. NULL for no contour. */
    const mathull_output *contour;

    /* If set, coordinates are columns and rows of this image, and polygons go on its map. */
    const mathull_image *like;
    /* A GeoTIFF on the grid of `like`: 1 where a pixel's centre is covered, else 0. */
    const char *mask_path;

    /* Which columns of a CSV file are meant, by name or by number from 1, such as
     * "x=East,y=North,width=5,height=6". If NULL, the header tells. */
    const char *fields;
} mathull_union_options;

enum { MATHULL_UNION_DIGITS = 80 };

typedef struct {
    size_t size;
    int64_t rectangles; /* those without area too */
    int64_t polygons;   /* of the contour, if that was asked for */
    double area, perimeter;
    char exact_area[MATHULL_UNION_DIGITS], exact_perimeter[MATHULL_UNION_DIGITS]; /* decimals */
} mathull_union_summary;

/* Reads a CSV file with the columns col,row,side or x,y,width,height or xmin,ymin,xmax,ymax, or
 * their usual other names; "-" is rank 0's standard input. `output` gets the one row
 * `rectangles,area,perimeter`. */
MATHULL_API mathull_code mathull_union_csv(mathull_context *context, const char *path,
                                           const mathull_union_options *options,
                                           const mathull_output *output,
                                           mathull_union_summary *summary);

/* Each coordinate is at most 10^18 in size. */
typedef struct {
    int64_t xmin, ymin, xmax, ymax;
} mathull_rectangle;

/* The rectangles that one rank holds, which may lie anywhere. The upper ranks of a dedicated
 * pyramid hold none. */
typedef struct {
    size_t size;
    const mathull_rectangle *items;
    size_t count;
    int decimals; /* coordinates are in units of 10^-decimals: 0 to 36, the same on all ranks */
} mathull_rectangles;

/* The same for rectangles in memory. */
MATHULL_API mathull_code mathull_union(mathull_context *context,
                                       const mathull_rectangles *rectangles,
                                       const mathull_union_options *options,
                                       const mathull_output *output,
                                       mathull_union_summary *summary);

#endif
