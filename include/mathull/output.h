/* Where results go: a table to a file, to standard output or to the caller, and a raster into the
 * caller's memory. Among threads, every callback runs on the caller's own. */
#ifndef MATHULL_OUTPUT_H
#define MATHULL_OUTPUT_H

#include <mathull/image.h>

/* One column of some rows. Numbers are those that a file would show. */
typedef struct {
    const char *name;
    mathull_cell_type type;

    /* An int64_t, uint64_t or double for each row. Text and shapes follow each other without
     * terminators: row i has the bytes from offsets[i] up to offsets[i + 1]. */
    const void *data;
    const int64_t *offsets;
    /* A byte for each row, which is 1 if its cell is empty; NULL if none is. An empty cell holds 0,
     * NaN or no bytes. */
    const uint8_t *empty;

    const char *crs; /* of shapes, as PROJJSON; NULL if they lie on no known map */
} mathull_column;

/* With `on_row` or `on_batch`, no table is written. Each rank gets the rows that it computed, in
 * the table's order. What a callback is given lasts until it returns. */
typedef struct {
    size_t size;
    const char *path; /* its extension names the format; NULL for CSV on standard output */

    void (*on_row)(void *user, const mathull_cell *cells, size_t count);
    void *user;

    /* In place of `on_row`: some thousands of rows at a time, as columns. */
    void (*on_batch)(void *user, const mathull_column *columns, size_t count, size_t rows);
    /* For any output, once on every process and before the work: the columns, without data. */
    void (*on_columns)(void *user, const mathull_column *columns, size_t count);
    /* If the table has shapes, its batches end with the column "geometry". */
    bool with_shapes;
    /* One rank gets all rows: rank 0, or the one with the first block of an image in memory. */
    bool gathers;
} mathull_output;

/* A raster of the image's size, of which each process gets its own block. */
typedef struct {
    size_t size;
    /* Returns zeroed memory for packed rows of the block's type and size, or NULL, which fails the
     * call. The memory stays the caller's. Not called on a process without pixels. */
    void *(*allocate)(void *user, const mathull_block *block);
    void *user;
} mathull_raster;

#endif
