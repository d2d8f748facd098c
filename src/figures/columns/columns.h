/* Chooses the table's columns, and starts the accumulators that they need. */
#ifndef FIGURES_COLUMNS_COLUMNS_H
#define FIGURES_COLUMNS_COLUMNS_H

#include "figures/core/accumulator.h"
#include "table/table.h"

enum { COLUMN_NAME_SIZE = 96 };

typedef struct {
    char name[COLUMN_NAME_SIZE];
    const Column *column;
    size_t source; /* among the request's accumulations, or SIZE_MAX for a field of Measures */
} NamedColumn;

typedef ARRAY(NamedColumn) ColumnList;

/* Chooses the table's columns that the options name, or the defaults, and one for each paint. Opens
 * the request's georeferencing if they need it, and adds their needs to its own. Not collective.
 * Free them whatever this returns: `painted` as a plain array. */
bool columns_choose(ColumnList *columns, ColumnList *painted, Request *request);
void columns_free(ColumnList *columns, Request *request);

/* A cell of this unit, but for its value. */
Cell blank_cell(const Request *request, Unit unit);

/* Whether these figures have nothing to show in this unit. */
static inline bool unit_is_empty(const Request *request, Unit unit)
{
    return (unit == UNIT_HOLES && !request_wants_connected(request)) ||
           (unit == UNIT_SAMPLE && !request_tells_values(request));
}

/* The cell that the column's accumulator fills, or NULL if it has none. */
static inline const Cell *accumulated_cell(const Request *request, const NamedColumn *named)
{
    if (named->source == SIZE_MAX)
        return NULL;
    const Accumulation *use = &request->accumulations.items[named->source];
    return &use->cells[named->column - use->kind->columns];
}

#endif
