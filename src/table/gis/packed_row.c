#include "table/gis/packed_row.h"

#include "table/gis/rounded.h"
#include "table/gis/wkb.h"

/* The size of a Parquet page is a signed 32-bit number, also if compression adds a little. */
enum { MOST_ROW_BYTES = 2000000000 };

enum { HAS_CORNERS = 0x80, IS_APART = 0x40 }; /* beside the shape's kind */

static uint8_t *put_cells(uint8_t *at, const TableSpec *spec, const Cell *cells)
{
    size_t flag_bytes = (spec->field_count + 7) / 8;
    uint8_t *flags = memset(at, 0, flag_bytes);
    at += flag_bytes;
    for (size_t i = 0; i < spec->field_count; i++) {
        if (cells[i].type == MATHULL_CELL_EMPTY)
            continue;
        flags[i / 8] |= 1 << i % 8;
        if (spec->fields[i].type == MATHULL_CELL_TEXT)
            at = (uint8_t *)stpcpy((char *)at, cells[i].as.text) + 1;
        else if (spec->fields[i].type == MATHULL_CELL_REAL)
            at = mempcpy(at, &(double){cell_as_real(&cells[i])}, sizeof(double));
        else
            at = varint_put_signed(at, cell_as_integer(&cells[i]));
    }
    return at;
}

static const uint8_t *get_cells(const uint8_t *at, const TableSpec *spec, Cell *cells)
{
    const uint8_t *flags = at;
    at += (spec->field_count + 7) / 8;
    for (size_t i = 0; i < spec->field_count; i++) {
        Cell *cell = &cells[i];
        cell->type = flags[i / 8] >> i % 8 & 1 ? spec->fields[i].type : MATHULL_CELL_EMPTY;
        if (cell->type == MATHULL_CELL_TEXT) {
            cell->as.text = (const char *)at;
            at += strlen(cell->as.text) + 1;
        } else if (cell->type == MATHULL_CELL_REAL) {
            cell->decimals = MATHULL_DECIMALS_OF_DOUBLE; /* it has been rounded */
            memcpy(&cell->as.real, at, sizeof(double));
            at += sizeof(double);
        } else if (cell->type != MATHULL_CELL_EMPTY) {
            cell->as.integer = varint_get_signed(&at);
        }
    }
    return at;
}

static uint8_t *put_shape(uint8_t *at, const Shape *shape, bool is_apart)
{
    if (is_apart) {
        *at = IS_APART;
        return at + 1;
    }
    const Corner *corners = shape->corners;
    size_t count = 0;
    *at++ = (uint8_t)(shape->kind | (corners ? HAS_CORNERS : 0));
    at = varint_put(at, shape->ring_count);
    for (size_t i = 0; i < shape->ring_count; i++) {
        at = varint_put(at, shape->rings[i].count << 1 | shape->rings[i].is_hole);
        count += shape->rings[i].count;
    }
    if (!corners)
        return mempcpy(at, shape->spots, count * sizeof(Spot));
    Corner last = {0};
    for (size_t i = 0; i < count; i++) {
        Corner corner = corners[i];
        at = varint_put_signed(at, (int64_t)corner.x - last.x);
        at = varint_put_signed(at, (int64_t)corner.y - last.y);
        last = corner;
    }
    return at;
}

static bool get_shape(const uint8_t *at, UnpackedRow *row, Status *status)
{
    uint8_t kind = *at++;
    row->shape_is_apart = kind & IS_APART;
    if (row->shape_is_apart)
        return true;
    size_t ring_count = varint_get(&at);
    size_t count = 0;
    if (!array_reserve(&row->rings, ring_count, status))
        return false;
    for (size_t i = 0; i < ring_count; i++) {
        uint64_t ring = varint_get(&at);
        row->rings.items[i] = (Ring){ring >> 1, ring & 1};
        count += ring >> 1;
    }
    row->shape = (Shape){.kind = (ShapeKind)(kind & ~HAS_CORNERS), ring_count, row->rings.items};
    if (!(kind & HAS_CORNERS)) {
        if (!array_reserve(&row->spots, count, status))
            return false;
        row->shape.spots = memcpy(row->spots.items, at, count * sizeof(Spot));
        return true;
    }
    if (!array_reserve(&row->corners, count, status))
        return false;
    Corner *corners = row->corners.items;
    int64_t x = 0;
    int64_t y = 0;
    for (size_t i = 0; i < count; i++) {
        x += varint_get_signed(&at);
        y += varint_get_signed(&at);
        corners[i] = (Corner){(int32_t)x, (int32_t)y};
    }
    row->shape.corners = corners;
    return true;
}

static inline void append_row(Encoder *encoder, const Cell *cells, const Shape *shape,
                              bool is_apart, Buffer *out)
{
    const TableSpec *spec = &encoder->spec;
    bool has_shape = spec->shapes != SHAPE_NONE && !shape_is_empty(shape);
    /* No shape is longer here than in well-known binary. */
    size_t most = (VARINT_MOST_BYTES + 1) * spec->field_count;
    size_t shape_bytes = has_shape ? wkb_size(spec, shape) : 0;
    most += shape_bytes;
    for (size_t i = 0; i < spec->field_count; i++)
        most += cells[i].type == MATHULL_CELL_TEXT ? strlen(cells[i].as.text) : 0;
    if (most > MOST_ROW_BYTES)
        status_record(encoder->status, MATHULL_FAILED,
                      "%s: a row takes %.1f GB, and the most is 2 GB; choose smaller figures, or "
                      "another --geometry",
                      encoder->file.name, (double)most / 1e9);
    else if (array_reserve(out, sizeof(RowPrefix) + (is_apart ? most - shape_bytes + 1 : most),
                           encoder->status)) {
        uint8_t *start = out->items + out->count + sizeof(RowPrefix);
        uint8_t *end = put_cells(start, spec, cells);
        if (has_shape)
            end = put_shape(end, shape, is_apart);
        memcpy(out->items + out->count, &(RowPrefix){(RowPrefix)(end - start)}, sizeof(RowPrefix));
        out->count = (size_t)(end - out->items);
    }
}

void packed_row_append(Encoder *encoder, const Cell *cells, const Shape *shape, Buffer *out)
{
    append_row(encoder, cells, shape, false, out);
}

void packed_row_append_cells(Encoder *encoder, const Cell *cells, const Shape *shape, Buffer *out)
{
    append_row(encoder, cells, shape, true, out);
}

bool packed_row_read(UnpackedRow *row, const uint8_t *packed, const TableSpec *spec, Status *status)
{
    const uint8_t *at = get_cells(packed + sizeof(RowPrefix), spec, row->cells);
    row->shape.ring_count = 0;
    row->shape_is_apart = false;
    return at == packed + row_length(packed) || get_shape(at, row, status);
}

void unpacked_row_free(UnpackedRow *row)
{
    free(row->cells);
    array_free(&row->rings);
    array_free(&row->corners);
    array_free(&row->spots);
}
