/* What a file format supplies to table.c. */
#ifndef OUTPUT_TABLE_FORMAT_H
#define OUTPUT_TABLE_FORMAT_H

#include "base/format.h"
#include "output/table.h"

/* Each function appends to `out`. */
typedef struct {
    const char *extension;
    bool has_shapes;
    void (*head)(const TableSpec *spec, Buffer *out, Status *status);
    void (*row)(const TableSpec *spec, const Cell *cells, const Shape *shape, Buffer *out,
                Status *status);
} TableFormat;

extern const TableFormat csv_format;

/* Writes nothing unless the cell is a number. Needs FORMAT_ROOM. */
static inline char *format_number_cell(char *at, const Cell *cell)
{
    if (cell->type == MATHULL_CELL_INTEGER)
        return format_integer(at, cell->as.integer);
    if (cell->type == MATHULL_CELL_REAL)
        return format_real(at, cell->as.real, cell->decimals);
    return cell->type == MATHULL_CELL_UNSIGNED ? format_unsigned(at, cell->as.natural) : at;
}

#endif
