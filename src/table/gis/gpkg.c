/* Tables as GeoPackage. Every rank turns its rows into records that hold the finished geometry, and
 * the root hands them to SQLite. A record is each cell's type and value, then the size of the
 * geometry, and the geometry. */
#include "table/gis/gpkg_file.h"
#include "table/gis/map_ring.h"
#include "table/table_format.h"

#include <math.h>

enum {
    IS_LITTLE_ENDIAN = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
    HAS_EXTENT = 2,
    EXTENT_OFFSET = 8, /* after the magic, the flags and the system */
    WKB_HEAD = 1 + 2 * sizeof(uint32_t)
};

enum { WKB_POINT = 1, WKB_LINE = 2, WKB_POLYGON = 3, WKB_MULTIPOLYGON = 6 };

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

/* The number that a CSV shows. */
static double rounded(double value, int decimals)
{
    double scale = 1;
    for (int i = 0; i < decimals; i++)
        scale *= 10;
    if (decimals < 0 || !(fabs(value * scale) < 1e15))
        return value;
    double whole = (double)(int64_t)fabs(value);
    double units = whole * scale + (double)(int64_t)((fabs(value) - whole) * scale + 0.5);
    return (value < 0 && units > 0 ? -units : units) / scale;
}

static void append_cell(Buffer *out, Cell cell, mathull_cell_type column, Status *status)
{
    char digits[FORMAT_ROOM];
    if (cell.type == MATHULL_CELL_UNSIGNED && column != MATHULL_CELL_INTEGER) {
        *format_unsigned(digits, cell.as.natural) = '\0';
        cell = cell_text(digits);
    } else if (cell.type == MATHULL_CELL_REAL) {
        cell.as.real = rounded(cell.as.real, cell.decimals);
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

static uint8_t *put_count(uint8_t *at, size_t count)
{
    return mempcpy(at, &(uint32_t){(uint32_t)count}, sizeof(uint32_t));
}

static uint8_t *put_kind(uint8_t *at, int kind)
{
    *at = IS_LITTLE_ENDIAN;
    return put_count(at + 1, (size_t)kind);
}

static uint8_t *put_vertices(uint8_t *at, const MapRing *ring, Extent *extent)
{
    MapRing own = *ring; /* these copies cannot alias the bytes, and so stay in registers */
    Extent box = *extent;
    for (size_t i = 0, length = map_ring_length(&own); i < length; i++) {
        Spot vertex = map_ring_vertex(&own, i);
        box = extent_around(box, (Extent){vertex.x, vertex.x, vertex.y, vertex.y});
        at = mempcpy(at, &vertex, sizeof vertex);
    }
    *extent = box;
    return at;
}

static uint8_t *put_wkb(uint8_t *at, const TableSpec *spec, const Shape *shape, Extent *extent)
{
    MapRing ring = map_ring_first(shape, spec->georef);
    if (shape->kind == SHAPE_POINT)
        return put_vertices(put_kind(at, WKB_POINT), &ring, extent);
    if (shape->kind == SHAPE_LINE)
        return put_vertices(put_count(put_kind(at, WKB_LINE), map_ring_length(&ring)), &ring,
                            extent);
    if (shape->kind == SHAPE_MULTIPOLYGON || spec->shapes == SHAPE_MULTIPOLYGON) {
        size_t polygons = 0;
        for (size_t i = 0; i < shape->ring_count; i++)
            polygons += !shape->rings[i].is_hole;
        at = put_count(put_kind(at, WKB_MULTIPOLYGON), polygons);
    }
    for (; map_ring_exists(&ring); map_ring_next(&ring)) {
        if (!shape->rings[ring.index].is_hole)
            at = put_count(put_kind(at, WKB_POLYGON), map_ring_family(&ring));
        at = put_vertices(put_count(at, map_ring_length(&ring)), &ring, extent);
    }
    return at;
}

static size_t most_geometry_bytes(const Shape *shape)
{
    size_t size = EXTENT_OFFSET + sizeof(Extent) + WKB_HEAD;
    for (size_t i = 0; i < shape->ring_count; i++)
        size += WKB_HEAD + sizeof(uint32_t) + (shape->rings[i].count + 1) * sizeof(Spot);
    return size;
}

static size_t put_geometry(uint8_t *start, const Encoder *encoder, const Shape *shape)
{
    const Gpkg *gpkg = encoder->state;
    Extent extent = {INFINITY, -INFINITY, INFINITY, -INFINITY};
    uint8_t *end = put_wkb(start + EXTENT_OFFSET + sizeof extent, &encoder->spec, shape, &extent);
    uint8_t *at = mempcpy(start, (uint8_t[]){'G', 'P', 0, HAS_EXTENT | IS_LITTLE_ENDIAN}, 4);
    memcpy(mempcpy(at, &gpkg->srs_id, sizeof gpkg->srs_id), &extent, sizeof extent);
    return (size_t)(end - start);
}

static void gpkg_row(Encoder *encoder, const Cell *cells, const Shape *shape, Buffer *out)
{
    const TableSpec *spec = &encoder->spec;
    for (size_t i = 0; i < spec->field_count; i++)
        append_cell(out, cells[i], spec->fields[i].type, encoder->status);
    bool has_shape = spec->shapes != SHAPE_NONE && !shape_is_empty(shape);
    size_t size = has_shape ? most_geometry_bytes(shape) : 0;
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
