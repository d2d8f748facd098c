/* The last step: each figure is measured and becomes a row of the table. */
#ifndef FIGURES_WRITE_TABLE_H
#define FIGURES_WRITE_TABLE_H

#include "figures/measure/columns.h"
#include "figures/write/shapes.h"
#include "table/table.h"

typedef struct {
    const Survey *survey;
    ColumnList columns;
    Field *fields;
    Cell *cells;
    Table *table;
    Shapes shapes;
    Buffer text, wkt;
    PointArray corners;
} Rows;

/* Collective, once `columns` is chosen and before the scan. False on all ranks if any has failed.
 */
bool rows_open(Rows *rows, const Survey *survey, const mathull_output *output);

/* Collective. */
void rows_write(Rows *rows, const Census *census, mathull_figures_summary *summary);

/* Collective, also after a failure. */
void rows_close(Rows *rows);

#endif
