#include "table/gis/db_record.h"

#include "table/gis/rounded.h"
#include "table/table_format.h"

static void add_text(DbRecord *record, const Cell *cell, Status *status)
{
    char digits[FORMAT_ROOM];
    const char *text = cell->type == MATHULL_CELL_TEXT ? cell->as.text : digits;
    size_t size =
        text == digits ? (size_t)(format_number_cell(digits, cell) - digits) : strlen(text);
    Buffer *types = &record->types;
    types->count =
        (size_t)(db_put_varint(types->items + types->count, DB_TEXT + 2 * size) - types->items);
    buffer_append(&record->values, text, size, status);
}

/* SQLite keeps a whole number as an integer in a column of reals too, which is shorter. */
static uint8_t *put_real(uint8_t *at, double value, uint8_t *type)
{
    if (fabs(value) < 0x1p47 && value == (double)(int64_t)value)
        return db_put_integer(at, (int64_t)value, type);
    *type = isnan(value) ? DB_NULL : DB_REAL;
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return isnan(value) ? at : mempcpy(at, &(uint64_t){htobe64(bits)}, sizeof bits);
}

static void add_number(DbRecord *record, const Cell *cell, mathull_cell_type column, Status *status)
{
    Buffer *values = &record->values;
    if (!array_reserve(values, sizeof(double), status))
        return;
    uint8_t *type = &record->types.items[record->types.count++];
    uint8_t *at = values->items + values->count;
    at = column == MATHULL_CELL_REAL ? put_real(at, cell_as_real(cell), type)
                                     : db_put_integer(at, cell_as_integer(cell), type);
    values->count = (size_t)(at - values->items);
}

void db_record_append(DbRecord *record, const TableSpec *spec, const Cell *cells, size_t blob_size,
                      Buffer *out, Status *status)
{
    Buffer *types = &record->types;
    types->count = record->values.count = 0;
    if (!array_reserve(types, (spec->field_count + 2) * DB_VARINT_MOST_BYTES, status) ||
        !array_reserve(&record->values, 1, status))
        return;
    types->items[types->count++] = DB_NULL; /* the fid is the row's key */
    for (size_t i = 0; i < spec->field_count; i++) {
        mathull_cell_type column = spec->fields[i].type;
        if (cells[i].type == MATHULL_CELL_EMPTY)
            types->items[types->count++] = DB_NULL;
        else if (column == MATHULL_CELL_INTEGER || column == MATHULL_CELL_REAL)
            add_number(record, &cells[i], column, status);
        else
            add_text(record, &cells[i], status);
    }
    uint8_t *end = types->items + types->count;
    if (spec->shapes != SHAPE_NONE)
        end = db_put_varint(end, blob_size ? DB_BLOB + 2 * blob_size : DB_NULL);
    size_t size = (size_t)(end - types->items);
    size_t header_size = size + db_varint_size(size + db_varint_size(size)); /* it counts itself */
    if (!array_reserve(out, header_size + record->values.count, status))
        return;
    uint8_t *at = mempcpy(db_put_varint(out->items + out->count, header_size), types->items, size);
    memcpy(at, record->values.items, record->values.count);
    out->count += header_size + record->values.count;
}

void db_record_free(DbRecord *record)
{
    array_free(&record->types);
    array_free(&record->values);
}
