/* FRAGSTATS' measures of fragmentation, for a whole image, for each cell of a grid, or by zones. */
#ifndef MATHULL_METRICS_H
#define MATHULL_METRICS_H

#include <mathull/image.h>
#include <mathull/output.h>

typedef enum {
    MATHULL_LEVEL_CLASS,    /* a row for each class of a landscape, in ascending order */
    MATHULL_LEVEL_LANDSCAPE /* one row for all its classes */
} mathull_level;

/* An image with more different values is refused. */
enum { MATHULL_MOST_CLASSES = 4096, MATHULL_MOST_ZONES = 1 << 24 };

typedef struct {
    size_t size;
    mathull_level level;
    int connectivity;       /* 4, or 8, which is the default */
    const char *columns;    /* such as "value,pland,ed"; by default all */
    const char *edge_depth; /* of cores: pixels as in "3", or metres as in "100m"; by default "1" */

    /* With neither of these, the whole image is one landscape. */
    const char *cells;          /* the side of a grid's squares, as in "167" or "5000m" */
    const mathull_image *zones; /* on the same grid; each value but zero is a landscape */
} mathull_metrics_options;

typedef struct {
    size_t size;
    int64_t landscapes; /* that have a valid pixel */
    int64_t classes, patches;
} mathull_metrics_summary;

/* Each valid value is a class, zero too. A selection with values or bits makes two classes, 1 and
 * 0. With cells, the output may also be a .tif, which has a band for each column and class. */
MATHULL_API mathull_code mathull_metrics(mathull_context *context, const mathull_image *image,
                                         const mathull_selection *selection,
                                         const mathull_metrics_options *options,
                                         const mathull_output *output,
                                         mathull_metrics_summary *summary);

/* The columns that these options give, from 0; NULL past the last. The list in `columns` is not
 * looked at. Not collective. */
MATHULL_API const char *mathull_metric_name(const mathull_metrics_options *options, size_t column);
/* NULL for a name that is no column. */
MATHULL_API const char *mathull_metric_help(const char *name);

#endif
