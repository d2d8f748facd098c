/* A table whose rows are spread over the ranks, written in one order whatever their number. */
#ifndef TABLE_TABLE_H
#define TABLE_TABLE_H

#include "base/box.h"
#include "geo/georef.h"
#include "geometry/shape.h"
#include "job/job.h"

#include <mathull/output.h>

typedef mathull_cell Cell;

typedef struct {
    const char *name;
    mathull_cell_type type; /* of its cells that are not empty */
} Field;

/* What it points to must outlive the table. */
typedef struct {
    const char *layer;   /* such as "figures" */
    const Field *fields; /* their names differ */
    size_t field_count;
    ShapeKind shapes;
    const Georef *georef; /* places the shapes on a map; NULL leaves them as they are */

    /* If set, a row's key is an image row of this rank's block, and each rank writes its own rows
     * into a file. If NULL, keys are any numbers, and rows are streamed to the root. */
    const Box *block;
    /* With `block`: all rows of a block come before those of the next, whatever their keys. A grid
     * of one column has that by itself. */
    bool in_block_order;

    int64_t group_bytes; /* in a format with row groups; 0 for the usual size */
} TableSpec;

typedef struct Table Table;

/* Whether the rows go to a callback, and so to no file. `output` may be NULL. Not collective. */
bool table_goes_to_caller(const mathull_output *output);

/* Whether this output's format stores shapes. `output` may be NULL. Not collective. */
bool table_wants_shapes(const mathull_output *output);

/* The same for shapes that only repeat the cells: whether the format is one for maps alone. */
bool table_is_map(const mathull_output *output);

/* Collective, once connected and before the heavy work. NULL on all ranks if any has failed. */
Table *table_open(Job *job, const mathull_output *output, const TableSpec *spec);

/* Keys must not fall. Rows of equal key come in the order of the blocks, then as added. `shape` may
 * be that of a LongOutline, or NULL if the format stores none. Does nothing once the job has
 * failed. */
void table_add(Table *table, uint64_t key, const Cell *cells, const Shape *shape);

/* In place of table_add, a row of CSV may be appended as a line to the buffer that this gives. */
bool table_is_csv(const Table *table);
Buffer *table_room_for_line(Table *table, uint64_t key);

/* Collective, for a table in block order. All rows so far come before any that follow, and the
 * order of the blocks turns round, as that of bands does. */
void table_next_wave(Table *table);

/* Collective, also after a failure: writes the rest and frees the table. Accepts NULL. */
void table_close(Table **handle);

static inline Cell cell_empty(void)
{
    return (Cell){.type = MATHULL_CELL_EMPTY};
}

static inline Cell cell_integer(int64_t value)
{
    return (Cell){.type = MATHULL_CELL_INTEGER, .as.integer = value};
}

static inline Cell cell_real(double value, int decimals)
{
    return (Cell){.type = MATHULL_CELL_REAL, .decimals = decimals, .as.real = value};
}

/* In a column of a number type, text is a plain decimal too long for a double to hold exactly. */
static inline Cell cell_text(const char *text)
{
    return (Cell){.type = MATHULL_CELL_TEXT, .as.text = text};
}

#endif
