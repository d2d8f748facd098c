#include "union/contour_out.h"

#include "base/format.h"
#include "blocks/block_order.h"
#include "image/image.h"
#include "union/polygons.h"

static const Field polygon_fields[] = {{"id", MATHULL_CELL_INTEGER},
                                       {"holes", MATHULL_CELL_INTEGER}};
static const Field corner_fields[] = {{"id", MATHULL_CELL_INTEGER},
                                      {"ring", MATHULL_CELL_INTEGER},
                                      {"x", MATHULL_CELL_REAL},
                                      {"y", MATHULL_CELL_REAL}};

void contour_out_open(ContourOut *out, Job *job, const mathull_output *output, const Image *like)
{
    *out = (ContourOut){0};
    if (!output)
        return;
    TableSpec spec = {
        .layer = "contour", .fields = corner_fields, .field_count = COUNT_OF(corner_fields)};
    out->has_shapes = table_wants_shapes(output);
    if (out->has_shapes) {
        if (like && job_ok(job))
            out->georef = georef_open(job, &like->geotags, like->width, like->height, like->name);
        spec.fields = polygon_fields;
        spec.field_count = COUNT_OF(polygon_fields);
        spec.shapes = SHAPE_POLYGON;
        spec.georef = out->georef;
    }
    out->table = table_open(job, output, &spec);
}

/* Doubles as integers in the same order. */
typedef union {
    double real;
    int64_t bits;
} DoubleBits;

static int64_t round_to_double(int64_t coordinate, double scale)
{
    DoubleBits size = {.real = (double)llabs(coordinate) / scale};
    return coordinate < 0 ? -size.bits : size.bits;
}

static double double_of(int64_t rounded)
{
    DoubleBits size = {.bits = llabs(rounded)};
    return rounded < 0 ? -size.real : size.real;
}

/* Shapes are stored in doubles. Rounded after tracing, a sliver would be an invalid polygon. */
static void round_edges(EdgeArray *edges, double scale)
{
    for (size_t i = 0; i < edges->count; i++) {
        Edge *edge = &edges->items[i];
        *edge = (Edge){round_to_double(edge->x, scale), round_to_double(edge->low, scale),
                       round_to_double(edge->high, scale), edge->sign};
    }
}

static void add_polygons(Table *table, const Polygons *polygons, int64_t id, Status *status)
{
    ARRAY(Spot) spots = {0};
    const Ring *rings = polygons->rings.items;
    for (size_t ring = 0, corner = 0; ring < polygons->rings.count && status_ok(status);) {
        Shape shape = {.kind = SHAPE_POLYGON, .rings = &rings[ring]};
        size_t end = corner;
        do {
            end += rings[ring++].count;
            shape.ring_count++;
        } while (ring < polygons->rings.count && rings[ring].is_hole);
        for (spots.count = 0; corner < end; corner++) {
            Spot spot = {double_of(polygons->x.items[corner]),
                         double_of(polygons->y.items[corner])};
            array_push(&spots, spot, status);
        }
        shape.spots = spots.items;
        Cell cells[] = {cell_integer(++id), cell_integer((int64_t)shape.ring_count - 1)};
        table_add(table, (uint64_t)id, cells, &shape);
    }
    array_free(&spots);
}

static void add_corners(Table *table, const Polygons *polygons, int64_t id, int decimals)
{
    char x[FORMAT_ROOM];
    char y[FORMAT_ROOM];
    int64_t number = 0;
    for (size_t i = 0, corner = 0; i < polygons->rings.count; i++) {
        Ring ring = polygons->rings.items[i];
        id += !ring.is_hole;
        number = ring.is_hole ? number + 1 : 0;
        for (size_t end = corner + ring.count; corner < end; corner++) {
            *format_scaled(x, polygons->x.items[corner], decimals) = '\0';
            *format_scaled(y, polygons->y.items[corner], decimals) = '\0';
            Cell cells[] = {cell_integer(id), cell_integer(number), cell_text(x), cell_text(y)};
            table_add(table, (uint64_t)id, cells, NULL);
        }
    }
}

static int64_t add_contour(const ContourOut *out, Job *job, EdgeArray *edges, int decimals)
{
    if (out->has_shapes)
        round_edges(edges, scale_of(decimals));
    Polygons polygons = polygons_trace(job, edges);
    int64_t before = polygons.count;
    block_order_scan(job->topo, &before, sizeof before, topo_add_int64);
    counters_phase(&job->counters, "write");
    if (job_ok(job) && out->has_shapes)
        add_polygons(out->table, &polygons, before, &job->status);
    else if (job_ok(job))
        add_corners(out->table, &polygons, before, decimals);
    polygons_free(&polygons);
    return polygons.count;
}

int64_t contour_out_close(ContourOut *out, Job *job, EdgeArray *edges, int decimals)
{
    int64_t count = out->table && job_agree(job) ? add_contour(out, job, edges, decimals) : 0;
    array_free(edges);
    table_close(&out->table);
    georef_close(&out->georef);
    return count;
}
