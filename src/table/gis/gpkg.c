/* Tables as GeoPackage. Every rank turns its rows into the records that SQLite would make of them,
 * and the root copies those into pages. Rows that must wait for the root do so packed. */
#include "table/gis/db_record.h"
#include "table/gis/gpkg_file.h"
#include "table/gis/packed_row.h"
#include "table/gis/wkb.h"
#include "table/ordered_rows.h"

enum {
    HAS_EXTENT = 2,
    MOST_RECORD_BYTES = 1000000000 /* that SQLite's readers accept */
};

/* What waits is one of these bytes, a RowPrefix, and a packed row or some bytes of a finished one.
 */
enum { WAITS_PACKED, WAITS_FINISHED };

/* What comes before the WKB. */
typedef struct {
    uint8_t magic[3], flags;
    int32_t srs_id;
    Extent extent;
} GeometryHead;

typedef struct {
    int32_t srs_id;
    DbRecord record;
    UnpackedRow row;
    Buffer finished;
    GpkgFile *file; /* on the root */
} Gpkg;

static void gpkg_open(Encoder *encoder)
{
    size_t fields = encoder->spec.field_count;
    Gpkg *gpkg = encoder->state = memory_new(1, sizeof *gpkg, encoder->status);
    if (!gpkg || !(gpkg->row.cells = memory_new(fields, sizeof(Cell), encoder->status)))
        return;
    for (size_t i = 0; i < fields; i++)
        gpkg->row.cells[i].decimals = MATHULL_DECIMALS_OF_DOUBLE; /* packing has rounded them */
    gpkg->srs_id = gpkg_srs_id(encoder->spec.georef);
    if (job_is_root(encoder->file.job))
        gpkg->file = gpkg_file_open(&encoder->file, &encoder->spec);
}

static void gpkg_close(Encoder *encoder)
{
    Gpkg *gpkg = encoder->state;
    if (!gpkg)
        return;
    gpkg_file_close(gpkg->file);
    db_record_free(&gpkg->record);
    unpacked_row_free(&gpkg->row);
    array_free(&gpkg->finished);
    free(gpkg);
}

/* 0 if the row has no shape. */
static size_t size_of_wkb(const TableSpec *spec, const Shape *shape)
{
    return spec->shapes == SHAPE_NONE || shape_is_empty(shape) ? 0 : wkb_size(spec, shape);
}

static bool is_streamed(const Shape *shape, size_t wkb_bytes)
{
    return wkb_bytes && wkb_is_long(shape, wkb_bytes);
}

/* Leaves out WKB that is streamed. */
static void append_row(Encoder *encoder, const Cell *cells, const Shape *shape, size_t wkb_bytes,
                       Buffer *out)
{
    Gpkg *gpkg = encoder->state;
    const TableSpec *spec = &encoder->spec;
    size_t blob_size = wkb_bytes ? sizeof(GeometryHead) + wkb_bytes : 0;
    size_t held = is_streamed(shape, wkb_bytes) ? sizeof(GeometryHead) : blob_size;
    size_t start = out->count;
    if (!array_reserve(out, sizeof(GpkgRowHead), encoder->status))
        return;
    out->count += sizeof(GpkgRowHead);
    db_record_append(&gpkg->record, spec, cells, blob_size, out, encoder->status);
    GpkgRowHead head = {out->count - start - sizeof head + blob_size, extent_of_nothing()};
    if (head.size > MOST_RECORD_BYTES) {
        status_record(encoder->status, MATHULL_FAILED,
                      "%s: a row takes %.1f GB, and SQLite holds 1 GB; choose smaller figures, or "
                      "another --geometry",
                      encoder->file.name, (double)head.size / 1e9);
    } else if (held && array_reserve(out, held, encoder->status)) {
        uint8_t *at = out->items + out->count;
        if (held < blob_size)
            head.extent = wkb_stream(spec, shape, NULL, NULL);
        else
            wkb_put(at + sizeof(GeometryHead), spec, shape, &head.extent);
        GeometryHead geometry = {"GP", HAS_EXTENT | WKB_IS_LITTLE_ENDIAN, gpkg->srs_id,
                                 head.extent};
        memcpy(at, &geometry, sizeof geometry);
        out->count += held;
    }
    memcpy(out->items + start, &head, sizeof head);
}

static void pass_on_piece(const uint8_t *bytes, size_t size, void *user)
{
    Encoder *encoder = user;
    OrderedRows *rows = encoder->order;
    Buffer *out = ordered_rows_room(rows, rows->key);
    if (!rows->leads && array_push(out, WAITS_FINISHED, encoder->status))
        buffer_append(out, &(RowPrefix){(RowPrefix)size}, sizeof(RowPrefix), encoder->status);
    buffer_append(out, bytes, size, encoder->status);
}

static void stream_row(Encoder *encoder, const Cell *cells, const Shape *shape, size_t wkb_bytes)
{
    Buffer start = {0};
    append_row(encoder, cells, shape, wkb_bytes, &start);
    if (status_ok(encoder->status)) {
        pass_on_piece(start.items, start.count, encoder);
        wkb_stream(&encoder->spec, shape, pass_on_piece, encoder);
    }
    array_free(&start);
}

static void gpkg_row(Encoder *encoder, const Cell *cells, const Shape *shape, Buffer *out)
{
    size_t wkb_bytes = size_of_wkb(&encoder->spec, shape);
    if (is_streamed(shape, wkb_bytes))
        stream_row(encoder, cells, shape, wkb_bytes);
    else if (encoder->order->leads)
        append_row(encoder, cells, shape, wkb_bytes, out);
    else if (array_push(out, WAITS_PACKED, encoder->status))
        packed_row_append(encoder, cells, shape, out);
}

static void gpkg_unpack(Encoder *encoder, Segment *batch)
{
    Gpkg *gpkg = encoder->state;
    UnpackedRow *row = &gpkg->row;
    Buffer *out = &gpkg->finished;
    out->count = 0;
    for (const uint8_t *at = batch->data;
         at < batch->data + batch->size && status_ok(encoder->status); at += row_length(at)) {
        if (*at++ == WAITS_FINISHED)
            buffer_append(out, at + sizeof(RowPrefix), row_length(at) - sizeof(RowPrefix),
                          encoder->status);
        else if (packed_row_read(row, at, &encoder->spec, encoder->status))
            append_row(encoder, row->cells, &row->shape, size_of_wkb(&encoder->spec, &row->shape),
                       out);
    }
    *batch = (Segment){batch->key, out->items, out->count};
}

static void gpkg_store(Encoder *encoder, const uint8_t *rows, size_t size)
{
    gpkg_file_add(((Gpkg *)encoder->state)->file, rows, size);
}

const TableFormat gpkg_format = {.extension = ".gpkg",
                                 .has_shapes = true,
                                 .streams_outlines = true,
                                 .open = gpkg_open,
                                 .row = gpkg_row,
                                 .close = gpkg_close,
                                 .store = gpkg_store,
                                 .unpack = gpkg_unpack};
