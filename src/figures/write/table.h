/* The last step: each figure is measured and becomes a row of the table. */
#ifndef FIGURES_WRITE_TABLE_H
#define FIGURES_WRITE_TABLE_H

#include "figures/columns/columns.h"
#include "figures/write/shapes.h"
#include "table/table.h"

typedef struct {
    const Request *request;
    ColumnList columns;
    Field *fields;
    Cell *cells;
    Table *table;
    bool deals;
    Shapes shapes;
    Buffer text, wkt;
    PointArray corners;
} FigureTable;

/* Collective, once `columns` is chosen and before the scan. False on all ranks if any has failed.
 */
bool figure_table_open(FigureTable *rows, const Request *request, const mathull_output *output);

/* Collective. */
void figure_table_write(FigureTable *rows, Store *store, mathull_figures_summary *summary);

/* Collective, also after a failure. */
void figure_table_close(FigureTable *rows);

#endif
