/* Rows for a caller's on_row, when one rank is to get them all: they travel to the root as a
 * database's do, and so come in the table's order. */
#ifndef TABLE_CALLBACK_ROWS_H
#define TABLE_CALLBACK_ROWS_H

#include "table/table_format.h"

/* The `state` of its encoder is the mathull_output, which must outlive it. */
extern const TableFormat callback_rows_format;

#endif
