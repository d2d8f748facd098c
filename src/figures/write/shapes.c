#include "figures/write/shapes.h"

#include "geometry/regular.h"
#include "table/table.h"

enum { CIRCLE_SIDES = 64 };
#define CIRCLE_HALF_SIDE 0.049126849769467254 /* tan(pi / CIRCLE_SIDES) */

void shapes_plan(Request *request, const mathull_output *output)
{
    static const unsigned needs[] = {[MATHULL_GEOMETRY_OUTLINE] = NEED_LABELS,
                                     [MATHULL_GEOMETRY_HULL] = NEED_HULL,
                                     [MATHULL_GEOMETRY_RECTANGLE] = NEED_HULL | NEED_RECTANGLE,
                                     [MATHULL_GEOMETRY_CIRCLE] = NEED_HULL | NEED_CIRCLE};
    if (table_wants_shapes(output))
        request->needs |= NEED_SHAPE;
    if (!(request->needs & NEED_SHAPE) || !request_open_georef(request))
        return;
    unsigned wanted = needs[request->options.geometry];
    GeorefKind kind = georef_kind(request->georef);
    if (wanted & (NEED_RECTANGLE | NEED_CIRCLE) &&
        (kind == GEOREF_PROJECTED || kind == GEOREF_GEOGRAPHIC))
        wanted |= NEED_METRES;
    request->needs |= wanted;
}

bool shapes_are_outlines(const Request *request)
{
    return request->needs & NEED_SHAPE && request->options.geometry == MATHULL_GEOMETRY_OUTLINE;
}

ShapeKind shapes_kind(const Request *request)
{
    if (!(request->needs & NEED_SHAPE))
        return SHAPE_NONE;
    if (shapes_are_outlines(request))
        return request_reach(request) ? SHAPE_MULTIPOLYGON : SHAPE_POLYGON;
    return request->options.pixels_as_points ? SHAPE_ANY : SHAPE_POLYGON;
}

/* NOLINTNEXTLINE(misc-redundant-expression): it is to stay so */
_Static_assert(ADDRESS_FOREIGN == FIGURE_ELSEWHERE, "the tracer knows a figure by its address");

static void begin_trace(Shapes *shapes, const PieceLabels *labels)
{
    const Request *request = shapes->request;
    shapes->labels = labels;
    outlines_open(&shapes->outlines, request->job, &request->partition,
                  shapes_kind(request) == SHAPE_MULTIPOLYGON);
    if (labels && !request_wants_connected(request))
        walk_store_expect_scattered(&shapes->outlines.walks, labels->home_count);
    shapes->tracer = (Tracer){&request->job->status, .walks = &shapes->outlines.walks};
}

void shapes_trace(Shapes *shapes, const PieceLabels *labels, const LabelRow *row)
{
    const Request *request = shapes->request;
    SpanArray spans = shapes->above;
    if (!shapes_are_outlines(request))
        return;
    if (!shapes->tracer.walks)
        begin_trace(shapes, labels);
    shapes->above = shapes->below;
    shapes->below = (SpanArray){spans.items, 0, spans.capacity};
    if (!array_reserve(&shapes->below, row->row.count, &request->job->status))
        return;
    for (size_t i = 0; i < row->row.count; i++)
        shapes->below.items[i] = (Span){.start = row->row.runs[i].start,
                                        .end = row->row.runs[i].end,
                                        .figure = row->addresses[i]};
    shapes->below.count = row->row.count;
    tracer_advance(&shapes->tracer, row->row.y, &shapes->above, &shapes->below);
}

static WalkHome home_of_address(uint64_t address, uint64_t part, const void *labels)
{
    (void)part;
    ForeignFigure figure = ((const PieceLabels *)labels)->foreign.items[address - ADDRESS_FOREIGN];
    return (WalkHome){figure.owner, figure.first};
}

static uint64_t address_of_first(uint64_t first, const void *labels)
{
    return label_of_home(labels, first).address;
}

void shapes_end_trace(Shapes *shapes)
{
    const Request *request = shapes->request;
    if (!shapes_are_outlines(request))
        return;
    shapes_trace(shapes, NULL, &(LabelRow){.row.y = request->partition.block.bottom});
    tracer_free(&shapes->tracer);
    counters_phase(&request->job->counters, "gather outlines");
    walk_store_gather(&shapes->outlines.walks,
                      &(WalkHomes){home_of_address, address_of_first, shapes->labels});
}

/* A table's rows are all of one kind. */
static const Shape *outline_of(Shapes *shapes, const Figure *figure)
{
    Shape *shape = outlines_read(&shapes->outlines, figure->number);
    if (shape)
        shape->kind = shapes_kind(shapes->request);
    return shape;
}

bool hull_ring_read(HullRing *ring, const Request *request, const Figure *figure)
{
    Status *status = &request->job->status;
    PointArray *corners = &ring->corners;
    if (!record_read_hull(figure->hull, key_point(figure->piece.first), corners, status) ||
        !array_reserve(corners, corners->count + 4, status))
        return false;
    bool as_points = request->options.pixels_as_points;
    double inset = as_points ? 0.5 : 0;
    Hull hull = hull_view(corners);
    if (!as_points)
        hull = hull_grown(hull, corners->items + corners->count);
    ring->spots.count = 0;
    for (size_t i = 0; i < hull.count; i++) {
        Spot spot = {(double)hull.corners[i].x + inset, (double)hull.corners[i].y + inset};
        array_push(&ring->spots, spot, status);
    }
    return status_ok(status);
}

void hull_ring_free(HullRing *ring)
{
    array_free(&ring->spots);
    array_free(&ring->corners);
}

/* Where a rectangle or circle lies: its centre, and two axes of its size that are square to each
 * other on the ground, but need not be so in pixels. */
typedef struct {
    Spot centre, along, across;
} EnclosureFrame;

static double determinant_of(Metric metric)
{
    return metric.col.x * metric.row.y - metric.col.y * metric.row.x;
}

static Spot in_pixels(Metric metric, Spot axis, double length)
{
    double scale = length / determinant_of(metric);
    return (Spot){(axis.x * metric.row.y - axis.y * metric.row.x) * scale,
                  (axis.y * metric.col.x - axis.x * metric.col.y) * scale};
}

/* The axes turn positively in pixels, also if the map mirrors them. */
static EnclosureFrame frame_of(Metric metric, Spot centre, Spot axis, double along, double across)
{
    Spot normal = determinant_of(metric) > 0 ? (Spot){-axis.y, axis.x} : (Spot){axis.y, -axis.x};
    return (EnclosureFrame){centre, in_pixels(metric, axis, along),
                            in_pixels(metric, normal, across)};
}

/* The regular polygon around the frame's unit circle, with a side square to each axis. */
static bool spots_around(Shapes *shapes, Point first, EnclosureFrame frame, int sides,
                         double half_side)
{
    shapes->enclosure.spots.count = 0;
    if (!array_reserve(&shapes->enclosure.spots, sides, &shapes->request->job->status))
        return false;
    Spot at = {1, half_side};
    for (int i = 0; i < sides; i++) {
        shapes->enclosure.spots.items[shapes->enclosure.spots.count++] = (Spot){
            (double)first.x + (frame.centre.x + at.x * frame.along.x + at.y * frame.across.x),
            (double)first.y + (frame.centre.y + at.x * frame.along.y + at.y * frame.across.y)};
        at = regular_polygon_next(at, half_side);
    }
    return true;
}

/* A rectangle or circle without area is the hull itself. */
static bool spots_of_enclosure(Shapes *shapes, const Figure *figure, const Measurer *measurer,
                               const HullMeasures *measures)
{
    const mathull_figures_options *options = &shapes->request->options;
    bool on_ground = shapes->request->needs & NEED_METRES && determinant_of(measurer->metric) != 0;
    Metric metric = on_ground ? measurer->metric : (Metric){{1, 0}, {0, 1}};
    const Enclosure *enclosure = on_ground ? &measures->m : &measures->px;
    int64_t corners = options->pixels_as_points ? measures->extreme_count : 4;
    Point first = key_point(figure->piece.first);
    if (options->geometry == MATHULL_GEOMETRY_RECTANGLE && corners > 2) {
        const Rectangle *r = &enclosure->rectangle;
        EnclosureFrame frame = frame_of(metric, r->centre, r->axis, r->length / 2, r->width / 2);
        return spots_around(shapes, first, frame, 4, 1);
    }
    if (options->geometry == MATHULL_GEOMETRY_CIRCLE && corners > 1) {
        const Circle *c = &enclosure->circle;
        EnclosureFrame frame = frame_of(metric, c->centre, (Spot){1, 0}, c->radius, c->radius);
        return spots_around(shapes, first, frame, CIRCLE_SIDES, CIRCLE_HALF_SIDE);
    }
    return hull_ring_read(&shapes->enclosure, shapes->request, figure);
}

const Shape *shapes_next(Shapes *shapes, const Figure *figure, const Measurer *measurer,
                         const HullMeasures *measures)
{
    if (shapes_are_outlines(shapes->request))
        return outline_of(shapes, figure);
    if (!(shapes->request->needs & NEED_SHAPE) ||
        !spots_of_enclosure(shapes, figure, measurer, measures))
        return NULL;
    size_t count = shapes->enclosure.spots.count;
    ShapeKind kind = count == 1 ? SHAPE_POINT : count == 2 ? SHAPE_LINE : SHAPE_POLYGON;
    shapes->ring = (Ring){.count = count};
    shapes->shape = (Shape){kind, 1, &shapes->ring, NULL, shapes->enclosure.spots.items};
    return &shapes->shape;
}

void shapes_free(Shapes *shapes)
{
    array_free(&shapes->above);
    array_free(&shapes->below);
    outlines_free(&shapes->outlines);
    hull_ring_free(&shapes->enclosure);
}
