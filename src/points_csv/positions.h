/* Finds the rows of a CSV file whose columns are known by position, so that it needs no header. */
#ifndef POINTS_CSV_POSITIONS_H
#define POINTS_CSV_POSITIONS_H

#include "points_csv/csv_header.h"

/* Both take a header with its wanted columns, and add the dialect and where the rows start. They
 * leave the text there, or return false and leave it as it was. Neither is collective. */

/* The rows start with the first line that has a number in a wanted column. */
bool positions_find_rows(CsvHeader *header, CsvText *text, const char *delimiters);

/* The first line that is neither blank nor a remark must be a row of the wanted columns alone. */
bool positions_find_bare_rows(CsvHeader *header, CsvText *text, const char *delimiters);

#endif
