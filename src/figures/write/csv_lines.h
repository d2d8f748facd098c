/* The quick way from figures to CSV, which makes no cells.
 *
 * Most columns do not depend on where a figure lies, and most figures are small and look like many
 * others. Their text is made once, and then copied. */
#ifndef FIGURES_WRITE_CSV_LINES_H
#define FIGURES_WRITE_CSV_LINES_H

#include "figures/columns/columns.h"
#include "figures/measure/measures.h"

typedef struct CsvLines CsvLines;

/* `blanks` are the columns' cells, but for their values. NULL if some column is more than a number
 * from Measures, or if memory is short. Free it with free(). */
CsvLines *csv_lines_open(const Request *request, const ColumnList *columns, const Cell *blanks);

/* Prefetches for a figure that comes soon after this one. */
void csv_lines_expect(CsvLines *lines, Store *store, const Figure *figure);

/* Measures the figure, and appends its line. */
bool csv_lines_add(CsvLines *lines, Measurer *measurer, const Figure *figure, Buffer *out);

#endif
