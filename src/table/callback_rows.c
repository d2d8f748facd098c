/* A row is its cells as they are, and then the text of those that hold any. */
#include "table/callback_rows.h"

static void pack_row(Encoder *encoder, const Cell *cells, const Shape *shape, Buffer *out)
{
    (void)shape;
    size_t count = encoder->spec.field_count;
    buffer_append(out, cells, count * sizeof *cells, encoder->status);
    for (size_t i = 0; i < count; i++)
        if (cells[i].type == MATHULL_CELL_TEXT)
            buffer_append(out, cells[i].as.text, strlen(cells[i].as.text) + 1, encoder->status);
}

static void hand_over_rows(Encoder *encoder, const uint8_t *rows, size_t size)
{
    const mathull_output *output = encoder->state;
    size_t count = encoder->spec.field_count;
    Cell *cells = memory_new(count, sizeof *cells, encoder->status);
    for (const uint8_t *at = rows; cells && at < rows + size;) {
        memcpy(cells, at, count * sizeof *cells);
        at += count * sizeof *cells;
        for (size_t i = 0; i < count; i++)
            if (cells[i].type == MATHULL_CELL_TEXT) {
                cells[i].as.text = (const char *)at;
                at += strlen(cells[i].as.text) + 1;
            }
        output->on_row(output->user, cells, count);
    }
    free(cells);
}

const TableFormat callback_rows_format = {.row = pack_row, .store = hand_over_rows};
