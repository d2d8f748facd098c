/* Tables as GeoJSON by RFC 7946, one feature to a line. The shapes of an image that has no place on
 * the Earth keep the coordinates that they have. */
#include "table/gis/lonlat.h"
#include "table/gis/map_ring.h"
#include "table/gis/wkt.h"
#include "table/table_format.h"

#include <inttypes.h>
#include <math.h>

static void geojson_open(Encoder *encoder)
{
    const Georef *georef = encoder->spec.georef;
    if (!georef || encoder->spec.shapes == SHAPE_NONE)
        return;
    if (!georef_has_lonlat(georef)) {
        job_notice(encoder->file.job, "%s: the image has no place on the Earth, so these are %s",
                   encoder->file.name,
                   georef_kind(georef) == GEOREF_NONE ? "pixel coordinates, not degrees"
                                                      : "its own coordinates, not degrees");
        return;
    }
    LonLat *lonlat = encoder->state = memory_new(1, sizeof *lonlat, encoder->status);
    if (lonlat)
        *lonlat = lonlat_make(georef, encoder->status);
}

static void geojson_finish(Encoder *encoder)
{
    const LonLat *lonlat = encoder->state;
    Job *job = encoder->file.job;
    int64_t count = lonlat ? lonlat->shapes_without_parts : 0;
    if (topo_sum(job->topo, &count, 1) && count)
        job_notice(job, "%s: %" PRId64 " %s off the Earth, so %s geometry is null",
                   encoder->file.name, count, count == 1 ? "shape lies" : "shapes lie",
                   count == 1 ? "its" : "their");
}

static void geojson_close(Encoder *encoder)
{
    if (encoder->state)
        lonlat_free(encoder->state);
    free(encoder->state);
}

static void append_string(Buffer *out, const char *text, Status *status)
{
    enum { MOST_BYTES = sizeof "\\u0000" - 1 };
    if (!array_reserve(out, strlen(text) * MOST_BYTES + 2, status))
        return;
    char *start = (char *)out->items + out->count;
    char *at = start;
    *at++ = '"';
    for (; *text; text++) {
        if ((unsigned char)*text < ' ') {
            at += sprintf(at, "\\u%04x", *text);
            continue;
        }
        if (*text == '"' || *text == '\\')
            *at++ = '\\';
        *at++ = *text;
    }
    *at++ = '"';
    out->count += (size_t)(at - start);
}

static void geojson_head(Encoder *encoder, Buffer *out)
{
    buffer_append_text(out, "{\"type\":\"FeatureCollection\",\"name\":", encoder->status);
    append_string(out, encoder->spec.layer, encoder->status);
    buffer_append_text(out, ",\"features\":[", encoder->status);
}

/* A real keeps its point, from which readers guess the type of a column. */
static void append_value(Buffer *out, const Cell *cell, mathull_cell_type column, Status *status)
{
    if (cell->type == MATHULL_CELL_EMPTY ||
        (cell->type == MATHULL_CELL_REAL && !isfinite(cell->as.real))) {
        buffer_append_text(out, "null", status);
    } else if (cell->type == MATHULL_CELL_TEXT && column == MATHULL_CELL_TEXT) {
        append_string(out, cell->as.text, status);
    } else if (cell->type == MATHULL_CELL_TEXT) {
        buffer_append_text(out, cell->as.text, status);
    } else if (array_reserve(out, FORMAT_ROOM, status)) {
        char *start = (char *)out->items + out->count;
        char *end = format_number_cell(start, cell);
        if (column == MATHULL_CELL_REAL && !memchr(start, '.', (size_t)(end - start)))
            end = stpcpy(end, ".0");
        out->count += (size_t)(end - start);
    }
}

/* A geometry being written, ring by ring and position by position. */
typedef struct {
    Buffer *out;
    Status *status;
    int decimals;
    int depth; /* of the brackets round the positions of a ring */
    int open;  /* brackets so far */
} GeometryWriter;

static void start_geometry(GeometryWriter *writer, ShapeKind kind, bool has_parts)
{
    static const char *const names[] = {[SHAPE_POINT] = "Point",
                                        [SHAPE_LINE] = "LineString",
                                        [SHAPE_POLYGON] = "Polygon",
                                        [SHAPE_MULTIPOLYGON] = "Polygon"};
    has_parts |= kind == SHAPE_MULTIPOLYGON;
    writer->depth = (kind >= SHAPE_LINE) + (kind >= SHAPE_POLYGON) + has_parts;
    buffer_append_text(writer->out, has_parts ? "{\"type\":\"Multi" : "{\"type\":\"",
                       writer->status);
    buffer_append_text(writer->out, names[kind], writer->status);
    buffer_append_text(writer->out, "\",\"coordinates\":", writer->status);
}

static void nest(GeometryWriter *writer, int depth)
{
    for (; writer->open < depth; writer->open++)
        array_push(writer->out, '[', writer->status);
    for (; writer->open > depth; writer->open--)
        array_push(writer->out, ']', writer->status);
}

static void start_ring(GeometryWriter *writer, bool is_hole)
{
    if (writer->open) {
        nest(writer, is_hole ? writer->depth - 1 : 1);
        array_push(writer->out, ',', writer->status);
    }
    nest(writer, writer->depth);
}

static void add_position(GeometryWriter *writer, Spot position, bool is_first)
{
    if (!array_reserve(writer->out, 2 * FORMAT_ROOM, writer->status))
        return;
    char *start = (char *)writer->out->items + writer->out->count;
    char *at = format_real(stpcpy(start, is_first ? "[" : ",["), position.x, writer->decimals);
    *at++ = ',';
    at = format_real(at, position.y, writer->decimals);
    *at++ = ']';
    writer->out->count += (size_t)(at - start);
}

static void write_as_it_is(GeometryWriter *writer, const Shape *shape, ShapeKind kind,
                           const Georef *georef)
{
    writer->decimals = wkt_decimals(shape, georef);
    start_geometry(writer, kind, false);
    for (MapRing ring = map_ring_first(shape, georef); map_ring_exists(&ring);
         map_ring_next(&ring)) {
        start_ring(writer, shape->rings[ring.index].is_hole);
        for (size_t i = 0; i < map_ring_length(&ring); i++)
            add_position(writer, map_ring_vertex(&ring, i), i == 0);
    }
}

static void write_in_degrees(GeometryWriter *writer, const LonLat *lonlat, ShapeKind kind)
{
    const Paths *parts = &lonlat->parts;
    size_t outer_rings = 0;
    for (size_t r = 0; r < parts->rings.count; r++)
        outer_rings += !parts->rings.items[r].is_hole;
    writer->decimals = lonlat->decimals;
    start_geometry(writer, kind, outer_rings > 1);
    const Point *point = parts->points.items;
    double degree = (double)lonlat->degree;
    for (size_t r = 0; r < parts->rings.count; r++) {
        start_ring(writer, parts->rings.items[r].is_hole);
        for (size_t i = 0; i < parts->rings.items[r].count; i++, point++)
            add_position(writer, (Spot){(double)point->x / degree, (double)point->y / degree},
                         i == 0);
    }
}

static void append_geometry(Encoder *encoder, const Shape *shape, Buffer *out)
{
    const TableSpec *spec = &encoder->spec;
    LonLat *lonlat = encoder->state;
    bool has_shape = spec->shapes != SHAPE_NONE && !shape_is_empty(shape);
    if (has_shape && lonlat)
        lonlat_place(lonlat, shape);
    if (!has_shape || (lonlat && !lonlat->parts.rings.count)) {
        buffer_append_text(out, "null", encoder->status);
        return;
    }
    GeometryWriter writer = {.out = out, .status = encoder->status};
    ShapeKind kind = spec->shapes == SHAPE_MULTIPOLYGON ? spec->shapes : shape->kind;
    if (lonlat)
        write_in_degrees(&writer, lonlat, kind);
    else
        write_as_it_is(&writer, shape, kind, spec->georef);
    nest(&writer, 0);
    array_push(out, '}', encoder->status);
}

static void geojson_row(Encoder *encoder, const Cell *cells, const Shape *shape, Buffer *out)
{
    const TableSpec *spec = &encoder->spec;
    Status *status = encoder->status;
    buffer_append_text(out, ",\n{\"type\":\"Feature\",\"properties\":{", status);
    for (size_t i = 0; i < spec->field_count; i++) {
        if (i)
            array_push(out, ',', status);
        append_string(out, spec->fields[i].name, status);
        array_push(out, ':', status);
        append_value(out, &cells[i], spec->fields[i].type, status);
    }
    buffer_append_text(out, "},\"geometry\":", status);
    append_geometry(encoder, shape, out);
    array_push(out, '}', status);
}

const TableFormat geojson_format = {.extension = ".geojson",
                                    .has_shapes = true,
                                    .open = geojson_open,
                                    .row = geojson_row,
                                    .finish = geojson_finish,
                                    .close = geojson_close,
                                    .head = geojson_head,
                                    .tail = "\n]}\n",
                                    .rows_start_with_comma = true};
