/* Tables as GeoPackage. Every rank turns its rows into records that hold the finished geometry, and
 * the root hands them to SQLite. A record is each cell's type and value, then the size of the
 * geometry, and the geometry. */
#include "table/gis/gpkg_file.h"
#include "table/gis/map_ring.h"
#include "table/gis/rounded.h"
#include "table/gis/wkb.h"
#include "table/table_format.h"

enum { HAS_EXTENT = 2, EXTENT_OFFSET = 8 /* after the magic, the flags and the system */ };

typedef struct {
    int32_t srs_id;
    GpkgFile *file; /* on the root */
} Gpkg;

static void gpkg_open(Encoder *encoder)
{
    Gpkg *gpkg = encoder->state = memory_new(1, sizeof *gpkg, encoder->status);
    if (!gpkg)
        return;
    gpkg->srs_id = gpkg_srs_id(encoder->spec.georef);
    if (job_is_root(encoder->file.job))
        gpkg->file = gpkg_file_open(&encoder->file, &encoder->spec);
}

static void gpkg_close(Encoder *encoder)
{
    Gpkg *gpkg = encoder->state;
    Counters *counters = &encoder->file.job->counters;
    counters_activity(counters, ACTIVITY_IO);
    gpkg_file_close(gpkg ? gpkg->file : NULL);
    counters_activity(counters, ACTIVITY_COMPUTING);
    free(gpkg);
}

static void append_cell(Buffer *out, Cell cell, mathull_cell_type column, Status *status)
{
    char digits[FORMAT_ROOM];
    if (cell.type == MATHULL_CELL_UNSIGNED && column != MATHULL_CELL_INTEGER) {
        *format_unsigned(digits, cell.as.natural) = '\0';
        cell = cell_text(digits);
    } else if (cell.type == MATHULL_CELL_REAL) {
        cell.as.real = cell_rounded(&cell);
    }
    if (!array_reserve(out, 1 + sizeof cell.as, status))
        return;
    out->items[out->count++] = (uint8_t)cell.type;
    if (cell.type == MATHULL_CELL_TEXT) {
        buffer_append(out, cell.as.text, strlen(cell.as.text) + 1, status);
    } else {
        memcpy(out->items + out->count, &cell.as, sizeof cell.as);
        out->count += sizeof cell.as;
    }
}

/* Returns what follows the cell. */
static const uint8_t *bind_cell(sqlite3_stmt *statement, int parameter, const uint8_t *at)
{
    Cell cell = {.type = (mathull_cell_type)*at++};
    if (cell.type == MATHULL_CELL_TEXT) {
        sqlite3_bind_text(statement, parameter, (const char *)at, -1, SQLITE_STATIC);
        return at + strlen((const char *)at) + 1;
    }
    memcpy(&cell.as, at, sizeof cell.as);
    if (cell.type == MATHULL_CELL_EMPTY)
        sqlite3_bind_null(statement, parameter);
    else if (cell.type == MATHULL_CELL_REAL)
        sqlite3_bind_double(statement, parameter, cell.as.real);
    else
        sqlite3_bind_int64(statement, parameter, cell.as.integer);
    return at + sizeof cell.as;
}

static size_t put_geometry(uint8_t *start, const Encoder *encoder, const Shape *shape)
{
    const Gpkg *gpkg = encoder->state;
    Extent extent = extent_of_nothing();
    uint8_t *end = wkb_put(start + EXTENT_OFFSET + sizeof extent, &encoder->spec, shape, &extent);
    uint8_t *at = mempcpy(start, (uint8_t[]){'G', 'P', 0, HAS_EXTENT | WKB_IS_LITTLE_ENDIAN}, 4);
    memcpy(mempcpy(at, &gpkg->srs_id, sizeof gpkg->srs_id), &extent, sizeof extent);
    return (size_t)(end - start);
}

static void gpkg_row(Encoder *encoder, const Cell *cells, const Shape *shape, Buffer *out)
{
    const TableSpec *spec = &encoder->spec;
    for (size_t i = 0; i < spec->field_count; i++)
        append_cell(out, cells[i], spec->fields[i].type, encoder->status);
    bool has_shape = spec->shapes != SHAPE_NONE && !shape_is_empty(shape);
    size_t size = has_shape ? EXTENT_OFFSET + sizeof(Extent) + wkb_size(spec, shape) : 0;
    if (!array_reserve(out, sizeof size + size, encoder->status))
        return;
    if (has_shape)
        size = put_geometry(out->items + out->count + sizeof size, encoder, shape);
    memcpy(out->items + out->count, &size, sizeof size);
    out->count += sizeof size + size;
}

static void gpkg_store(Encoder *encoder, const uint8_t *rows, size_t size)
{
    GpkgFile *file = ((Gpkg *)encoder->state)->file;
    Counters *counters = &encoder->file.job->counters;
    counters_activity(counters, ACTIVITY_IO);
    for (const uint8_t *at = rows; at < rows + size && status_ok(encoder->status);) {
        for (size_t i = 0; i < encoder->spec.field_count; i++)
            at = bind_cell(gpkg_file_fields(file), (int)i + 1, at);
        size_t geometry_size;
        Extent extent = {0};
        memcpy(&geometry_size, at, sizeof geometry_size);
        at += sizeof geometry_size;
        if (geometry_size)
            memcpy(&extent, at + EXTENT_OFFSET, sizeof extent);
        gpkg_file_add(file, at, geometry_size, extent);
        at += geometry_size;
    }
    counters_activity(counters, ACTIVITY_COMPUTING);
}

const TableFormat gpkg_format = {.extension = ".gpkg",
                                 .has_shapes = true,
                                 .open = gpkg_open,
                                 .row = gpkg_row,
                                 .close = gpkg_close,
                                 .store = gpkg_store};
