/* What a file format supplies to table.c. */
#ifndef TABLE_TABLE_FORMAT_H
#define TABLE_TABLE_FORMAT_H

#include "base/format.h"
#include "job/outfile.h"
#include "table/table.h"

/* One rank's side of a table. */
typedef struct {
    TableSpec spec;
    OutFile file;
    Status *status;
    void *state;               /* the format's */
    struct OrderedRows *order; /* a format may pass on a long row in pieces */
} Encoder;

/* Every rank encodes its own rows. A text format is its head, the rows and its tail, byte after
 * byte. A database has the root store the rows. A format with row groups has each group stored by
 * one rank. Only `row` is required, and only `finish` and `end_groups` are collective. */
typedef struct {
    const char *extension;
    bool has_shapes;
    bool suits_plain_tables; /* as well as maps */
    bool streams_outlines;   /* and so takes a LongOutline as it is */

    /* `close` is called after a failure too, even one of `open`. */
    void (*open)(Encoder *encoder);
    void (*row)(Encoder *encoder, const Cell *cells, const Shape *shape, Buffer *out);
    void (*finish)(Encoder *encoder); /* after the last row */
    void (*close)(Encoder *encoder);

    void (*head)(Encoder *encoder, Buffer *out);
    const char *tail;
    bool rows_start_with_comma; /* which the first row of the file loses */

    void (*store)(Encoder *encoder, const uint8_t *rows, size_t size);
    /* Replaces a batch that has waited by what `store` takes, on the rank that made it. The result
     * lasts until the next call. */
    void (*unpack)(Encoder *encoder, Segment *batch);

    /* Whole rows, in order, and where they start in the stream that row_groups.h describes. */
    void (*store_group_rows)(Encoder *encoder, int64_t offset, const uint8_t *rows, size_t size);
    void (*end_groups)(Encoder *encoder);
} TableFormat;

extern const TableFormat csv_format, geojson_format, gpkg_format, parquet_format;

/* For a caller's on_batch. The `state` of its encoder starts as the mathull_output. */
extern const TableFormat batches_format;
/* In place of its `row` and `store`, for a row that stays on this rank. */
void batches_add(Encoder *encoder, const Cell *cells, const Shape *shape);
/* Hands over the rows that are left. */
void batches_flush(Encoder *encoder);
/* Calls on_columns, for any format. */
void batches_announce(const Encoder *encoder, const mathull_output *output);

/* By the extension of `path`, which may be NULL. NULL if there is none such; then refuse it. */
const TableFormat *table_format_for(const char *path);
bool table_refuse_extension(const char *path, Status *status);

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
