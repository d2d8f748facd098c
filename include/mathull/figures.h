/* The main job: one row of exact measures for every figure of an image. */
#ifndef MATHULL_FIGURES_H
#define MATHULL_FIGURES_H

#include <mathull/image.h>
#include <mathull/output.h>

/* What a figure is. */
typedef enum {
    MATHULL_BY_DEFAULT, /* mask if the selection names values or bits, else patch */
    MATHULL_BY_PATCH,   /* connected pixels of one value */
    MATHULL_BY_MASK,    /* connected selected pixels, whatever their values */
    MATHULL_BY_VALUE,   /* all pixels of one value, connected or not */
    MATHULL_BY_ALL      /* all selected pixels */
} mathull_grouping;

/* A figure's shape in GeoParquet, GeoPackage and GeoJSON, and in the column wkt. */
typedef enum {
    MATHULL_GEOMETRY_OUTLINE, /* along pixel edges, with holes */
    MATHULL_GEOMETRY_HULL,
    MATHULL_GEOMETRY_RECTANGLE,
    MATHULL_GEOMETRY_CIRCLE,
    MATHULL_GEOMETRY_NONE /* a plain table, in any format */
} mathull_geometry;

/* A TIFF in which every figure's pixels hold its cell of a column, and the rest is nodata. */
typedef struct {
    const char *column; /* any that holds numbers, whether or not the table has it */
    const char *path;
} mathull_paint;

enum { MATHULL_MOST_NAME_BYTES = 80 };

/* Another image on the same grid, of any extent. It adds the columns NAME_count, NAME_sum,
 * NAME_mean, NAME_sd, NAME_min and NAME_max, of its valid samples under each figure. On several
 * ranks, one in memory must have the same blocks as the figures' image. */
typedef struct {
    const char *name; /* without commas or spaces */
    const mathull_image *image;
    int band; /* from 1 */
} mathull_values;

/* How the ranks join their figures. The results are the same. */
typedef enum {
    MATHULL_FIGURES_MERGE,
    MATHULL_FIGURES_MILLER_STOUT /* with the messages of their pyramid algorithms */
} mathull_figures_method;

typedef struct {
    size_t size;
    mathull_grouping by;
    int connectivity;      /* 4, which is the default, or 8 */
    bool pixels_as_points; /* hulls enclose the pixels' centres, not their squares */
    double norm;           /* of the diameter: 1 to INFINITY; by default 2 */
    int64_t min_pixels;    /* smaller figures are left out, and the others keep their ids */
    const char *columns;   /* such as "id,pixels,hull_area_px" */
    mathull_geometry geometry;

    /* Images to write beside the table; each may be NULL. */
    const char *labels_path;    /* a TIFF of ids */
    const char *hull_mask_path; /* a TIFF that is 1 in and on any hull of pixel centres */
    const char *picture_path;   /* a PNG overview */
    const mathull_paint *paints;
    size_t paint_count;

    const char *edge_depth; /* of the cores: pixels as in "2.5", or "100m"; by default 1 */
    const mathull_values *values;
    size_t value_count;

    mathull_figures_method method;

    /* Or NULL. Ids in memory: int32_t, or int64_t if there are more figures than that holds. */
    const mathull_raster *labels;
} mathull_figures_options;

typedef struct {
    size_t size;
    int64_t figures, pixels; /* in the table */
    int64_t left_out;        /* figures that were too small */
} mathull_figures_summary;

/* Rows come in reading order of the figures' first pixels. */
MATHULL_API mathull_code mathull_figures(mathull_context *context, const mathull_image *image,
                                         const mathull_selection *selection,
                                         const mathull_figures_options *options,
                                         const mathull_output *output,
                                         mathull_figures_summary *summary);

/* The columns, from 0; NULL past the last. Not collective. */
MATHULL_API const char *mathull_column_name(size_t column);
MATHULL_API const char *mathull_column_help(size_t column);

#endif
