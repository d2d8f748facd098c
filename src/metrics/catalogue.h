/* The columns of the metrics, and the choice among them. */
#ifndef METRICS_CATALOGUE_H
#define METRICS_CATALOGUE_H

#include "metrics/formulas.h"

/* Says a cell's type and decimals. */
typedef enum {
    METRIC_CELL_COL, /* these four say what a row is about */
    METRIC_CELL_ROW,
    METRIC_ZONE,
    METRIC_CLASS,
    METRIC_COUNT, /* from here on, a cell shows a field of MetricValues */
    METRIC_HECTARES,
    METRIC_METRES,
    METRIC_DENSITY,
    METRIC_RATIO
} MetricUnit;

typedef struct {
    const char *name;
    MetricUnit unit;
    size_t offset;   /* in MetricValues */
    unsigned levels; /* a bit for each mathull_level that has it */
    unsigned work;
    const char *help; /* NULL to share that of the column before */
} MetricColumn;

enum { METRIC_MOST_COLUMNS = 64 };

typedef struct {
    const MetricColumn *items[METRIC_MOST_COLUMNS];
    size_t count;
    unsigned work; /* that they need */
} MetricChoice;

/* Those that the options name, or all that they have. */
bool metric_columns_choose(MetricChoice *choice, const mathull_metrics_options *options,
                           Status *status);

static inline double metric_value(const MetricColumn *column, const MetricValues *values)
{
    return *(const double *)((const char *)values + column->offset);
}

#endif
