/* Tables as CSV, by RFC 4180 but with plain line feeds. */
#include "table/table_format.h"

static void append_text(Buffer *out, const char *text, Status *status)
{
    if (!strpbrk(text, ",\"\r\n")) {
        buffer_append_text(out, text, status);
        return;
    }
    array_push(out, '"', status);
    for (const char *quote; (quote = strchr(text, '"')); text = quote + 1) {
        buffer_append(out, text, (size_t)(quote - text) + 1, status);
        array_push(out, '"', status);
    }
    buffer_append_text(out, text, status);
    array_push(out, '"', status);
}

static void csv_head(Encoder *encoder, Buffer *out)
{
    const TableSpec *spec = &encoder->spec;
    for (size_t i = 0; i < spec->field_count; i++) {
        append_text(out, spec->fields[i].name, encoder->status);
        array_push(out, i + 1 < spec->field_count ? ',' : '\n', encoder->status);
    }
}

static void csv_row(Encoder *encoder, const Cell *cells, const Shape *shape, Buffer *out)
{
    (void)shape;
    Status *status = encoder->status;
    size_t count = encoder->spec.field_count;
    size_t room = count * (FORMAT_ROOM + 1);
    if (!array_reserve(out, room, status))
        return;
    char *at = (char *)out->items + out->count;
    for (size_t i = 0; i < count; i++) {
        if (cells[i].type == MATHULL_CELL_TEXT) {
            out->count = (size_t)(at - (char *)out->items);
            append_text(out, cells[i].as.text, status);
            if (!array_reserve(out, room, status))
                return;
            at = (char *)out->items + out->count;
        }
        at = format_number_cell(at, &cells[i]);
        *at++ = ',';
    }
    at[-1] = '\n';
    out->count = (size_t)(at - (char *)out->items);
}

const TableFormat csv_format = {.extension = ".csv", .head = csv_head, .row = csv_row};
