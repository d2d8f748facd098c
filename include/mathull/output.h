/* Where a table goes: to a file, to standard output, or row by row to the caller. */
#ifndef MATHULL_OUTPUT_H
#define MATHULL_OUTPUT_H

#include <mathull/context.h>

typedef enum {
    MATHULL_CELL_EMPTY,
    MATHULL_CELL_INTEGER,
    MATHULL_CELL_UNSIGNED,
    MATHULL_CELL_REAL,
    MATHULL_CELL_TEXT
} mathull_cell_type;

/* In place of a number of decimals: as many as it takes to read back the same float or double. */
enum { MATHULL_DECIMALS_OF_FLOAT = -1, MATHULL_DECIMALS_OF_DOUBLE = -2 };

typedef struct {
    mathull_cell_type type;
    int decimals; /* to which a real is written */
    union {
        int64_t integer;
        uint64_t natural;
        double real;
        const char *text;
    } as;
} mathull_cell;

typedef struct {
    size_t size;
    const char *path; /* its extension names the format; NULL for CSV on standard output */

    /* If set, no table is written: each row is handed over on the rank that computed it, in the
     * table's order there. The cells last until the call returns. */
    void (*on_row)(void *user, const mathull_cell *cells, size_t count);
    void *user;
} mathull_output;

#endif
