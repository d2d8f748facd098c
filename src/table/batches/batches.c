/* Rows as columns, for a caller's on_columns and on_batch. */
#include "table/gis/map_ring.h"
#include "table/gis/packed_row.h"
#include "table/gis/rounded.h"
#include "table/gis/wkb.h"
#include "table/row_groups.h"

/* With a power of two, a row's cells would all compete for one set of the cache. */
enum { BATCH_ROWS = 4104, BATCH_BYTES = 16 << 20 };

typedef struct {
    union {
        int64_t integers[BATCH_ROWS];
        double reals[BATCH_ROWS];
        int64_t offsets[BATCH_ROWS + 1];
    };
    uint8_t empty[BATCH_ROWS];
    bool has_empty;
    Buffer bytes;
} BatchColumn;

typedef struct {
    const mathull_output *output;
    size_t count, rows, bytes;
    mathull_column *views;
    BatchColumn *columns;
    UnpackedRow row;
} Batch;

static const char *crs_of(const Georef *georef)
{
    bool has_crs = georef && georef_kind(georef) >= GEOREF_PROJECTED;
    return has_crs ? crs_projjson(georef_complete_crs(georef)) : NULL;
}

/* The table may know of shapes for the sake of a column of text alone. */
static bool has_shapes(const TableSpec *spec, const mathull_output *output)
{
    return spec->shapes != SHAPE_NONE && output->on_batch && output->with_shapes;
}

/* The result is for free(). PROJ's text is copied behind the columns, since it does not last. */
static mathull_column *describe(const Encoder *encoder, const mathull_output *output, size_t *count)
{
    const TableSpec *spec = &encoder->spec;
    const char *crs = has_shapes(spec, output) ? crs_of(spec->georef) : NULL;
    size_t crs_size = crs ? strlen(crs) + 1 : 0;
    *count = spec->field_count + has_shapes(spec, output);
    mathull_column *views = memory_new(*count * sizeof *views + crs_size, 1, encoder->status);
    for (size_t i = 0; views && i < spec->field_count; i++)
        views[i] = (mathull_column){spec->fields[i].name, .type = spec->fields[i].type};
    if (views && has_shapes(spec, output))
        views[*count - 1] =
            (mathull_column){"geometry", MATHULL_CELL_WKB,
                             .crs = crs ? memcpy(views + *count, crs, crs_size) : NULL};
    return views;
}

void batches_announce(const Encoder *encoder, const mathull_output *output)
{
    size_t count;
    mathull_column *views = describe(encoder, output, &count);
    if (status_ok(encoder->status))
        output->on_columns(output->user, views, count);
    free(views);
}

static void batches_open(Encoder *encoder)
{
    const mathull_output *output = encoder->state;
    Batch *batch = encoder->state = memory_new(1, sizeof *batch, encoder->status);
    if (!batch)
        return;
    batch->output = output;
    batch->views = describe(encoder, output, &batch->count);
    batch->columns = memory_new(batch->count, sizeof *batch->columns, encoder->status);
    batch->row.cells = memory_new(encoder->spec.field_count, sizeof(Cell), encoder->status);
}

static void batches_close(Encoder *encoder)
{
    Batch *batch = encoder->state;
    if (!batch)
        return;
    for (size_t i = 0; batch->columns && i < batch->count; i++)
        array_free(&batch->columns[i].bytes);
    free(batch->columns);
    free(batch->views);
    unpacked_row_free(&batch->row);
    free(batch);
}

void batches_flush(Encoder *encoder)
{
    Batch *batch = encoder->state;
    if (!status_ok(encoder->status) || !batch->rows)
        return;
    for (size_t i = 0; i < batch->count; i++) {
        BatchColumn *column = &batch->columns[i];
        mathull_column *view = &batch->views[i];
        bool has_bytes = view->type >= MATHULL_CELL_TEXT;
        view->data = has_bytes ? (void *)column->bytes.items : column->integers;
        view->offsets = has_bytes ? column->offsets : NULL;
        view->empty = column->has_empty ? column->empty : NULL;
    }
    batch->output->on_batch(batch->output->user, batch->views, batch->count, batch->rows);
    for (BatchColumn *column = batch->columns; column < batch->columns + batch->count; column++) {
        if (column->has_empty)
            memset(column->empty, 0, sizeof column->empty);
        column->has_empty = false;
        column->bytes.count = 0;
    }
    batch->rows = batch->bytes = 0;
}

static void mark_empty(const Batch *batch, BatchColumn *column)
{
    column->empty[batch->rows] = column->has_empty = true;
}

/* Room for this row's text or shape, or NULL. */
static uint8_t *add_bytes(Batch *batch, BatchColumn *column, size_t size, Status *status)
{
    Buffer *bytes = &column->bytes;
    if (!array_reserve(bytes, size + 1, status))
        return NULL;
    batch->bytes += size;
    bytes->count += size;
    column->offsets[batch->rows + 1] = (int64_t)bytes->count;
    return bytes->items + bytes->count - size;
}

static void add_cell(Batch *batch, size_t i, const Cell *cell, Status *status)
{
    BatchColumn *column = &batch->columns[i];
    bool is_empty = cell->type == MATHULL_CELL_EMPTY;
    if (is_empty)
        mark_empty(batch, column);
    if (batch->views[i].type == MATHULL_CELL_REAL) {
        column->reals[batch->rows] = is_empty ? NAN : cell_as_real(cell);
    } else if (batch->views[i].type != MATHULL_CELL_TEXT) {
        column->integers[batch->rows] = is_empty ? 0 : cell_as_integer(cell);
    } else {
        size_t size = is_empty ? 0 : strlen(cell->as.text);
        uint8_t *room = add_bytes(batch, column, size, status);
        if (room && size)
            memcpy(room, cell->as.text, size);
    }
}

static void add_shape(Batch *batch, const Encoder *encoder, const Shape *shape)
{
    BatchColumn *column = &batch->columns[batch->count - 1];
    size_t size = shape_is_empty(shape) ? 0 : wkb_size(&encoder->spec, shape);
    uint8_t *room = add_bytes(batch, column, size, encoder->status);
    if (!size)
        mark_empty(batch, column);
    else if (room)
        wkb_put(room, &encoder->spec, shape, &(Extent){0});
}

void batches_add(Encoder *encoder, const Cell *cells, const Shape *shape)
{
    Batch *batch = encoder->state;
    size_t count = encoder->spec.field_count;
    for (size_t i = 0; i < count; i++)
        add_cell(batch, i, &cells[i], encoder->status);
    if (batch->count > count)
        add_shape(batch, encoder, shape);
    if (++batch->rows == BATCH_ROWS || batch->bytes >= BATCH_BYTES)
        batches_flush(encoder);
}

static void store_rows(Encoder *encoder, const uint8_t *rows, size_t size)
{
    UnpackedRow *row = &((Batch *)encoder->state)->row;
    for (size_t at = 0; at < size && status_ok(encoder->status); at += row_length(rows + at))
        if (packed_row_read(row, rows + at, &encoder->spec, encoder->status))
            batches_add(encoder, row->cells, &row->shape);
}

const TableFormat batches_format = {
    .open = batches_open, .row = packed_row_append, .store = store_rows, .close = batches_close};
