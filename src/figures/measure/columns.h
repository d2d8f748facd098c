/* The table of columns. A new one is an entry there, and a field of Measures. */
#ifndef FIGURES_MEASURE_COLUMNS_H
#define FIGURES_MEASURE_COLUMNS_H

#include "figures/core/request.h"

/* How a cell is made. Up to UNIT_LONLAT it is a field of Measures. */
typedef enum {
    UNIT_COUNT,
    UNIT_HOLES, /* a count, but only of connected figures */
    UNIT_PIXELS,
    UNIT_RATIO,
    UNIT_ANGLE,
    UNIT_METRES,
    UNIT_SQUARE_METRES,
    UNIT_MAP,
    UNIT_LONLAT,
    UNIT_SAMPLE,
    UNIT_EXTREMES,
    UNIT_WKT
} Unit;

typedef struct {
    const char *name;
    Unit unit;
    size_t offset;     /* in Measures */
    unsigned needs;    /* beside those of its unit */
    unsigned defaults; /* a bit for each GroundKind with which it is a default column */
    const char *help;
} Column;

typedef ARRAY(const Column *) ColumnList;

/* Chooses the columns that the options name, or the defaults. Opens the request's georeferencing if
 * they need it, and adds their needs to its own. Not collective. */
bool columns_choose(ColumnList *columns, Request *request);

#endif
