/* Rows for a caller's on_row, when the ranks are its threads: they travel to the root as a
 * database's do, so the caller gets them on its own thread and in the table's order. */
#ifndef TABLE_CALLBACK_ROWS_H
#define TABLE_CALLBACK_ROWS_H

#include "table/table_format.h"

/* Not collective. Prepares an encoder that has no file, and returns its format. `output` must
 * outlive it. */
const TableFormat *callback_rows_format(Encoder *encoder, Job *job, mathull_output *output);

#endif
