/* Cells for the formats that store binary numbers. */
#ifndef TABLE_GIS_ROUNDED_H
#define TABLE_GIS_ROUNDED_H

#include "base/format.h"
#include "table/table.h"

#include <stdio.h>

/* The number that a CSV shows. */
static inline double cell_rounded(const Cell *cell)
{
    return real_as_shown(cell->as.real, cell->decimals);
}

/* With an exponent in place of its point, a decimal reads the same in every locale. */
static inline double decimal_to_double(const char *decimal)
{
    char text[FORMAT_ROOM];
    int whole = (int)strcspn(decimal, ".");
    const char *fraction = decimal + whole + (decimal[whole] == '.');
    snprintf(text, sizeof text, "%.*s%se-%zu", whole, decimal, fraction, strlen(fraction));
    return strtod(text, NULL);
}

static inline double cell_as_real(const Cell *cell)
{
    if (cell->type == MATHULL_CELL_REAL)
        return cell_rounded(cell);
    if (cell->type == MATHULL_CELL_TEXT)
        return decimal_to_double(cell->as.text);
    return cell->type == MATHULL_CELL_INTEGER ? (double)cell->as.integer : (double)cell->as.natural;
}

static inline int64_t cell_as_integer(const Cell *cell)
{
    return cell->type == MATHULL_CELL_TEXT ? strtoll(cell->as.text, NULL, 10) : cell->as.integer;
}

#endif
