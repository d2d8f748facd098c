/* Where a table goes: to a file, to standard output, or row by row to the caller. */
#ifndef MATHULL_OUTPUT_H
#define MATHULL_OUTPUT_H

#include <mathull/context.h>

typedef struct {
    size_t size;
    const char *path; /* its extension names the format; NULL for CSV on standard output */

    /* If set, no table is written: each row is handed over on the rank that computed it, in the
     * table's order there. The cells last until the call returns. */
    void (*on_row)(void *user, const mathull_cell *cells, size_t count);
    void *user;
} mathull_output;

#endif
