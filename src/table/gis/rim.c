/* PROJ knows no rim, only whether a place is on the Earth. So marching squares find the Earth in a
 * mesh over the shape, bisection refines its outline, and the shape is intersected with that. */
#include "table/gis/rim.h"

#include "table/gis/map_ring.h"
#include "table/gis/overlay.h"

#include <math.h>

enum {
    REGIONS = 1024,
    REGION_CELLS = 8, /* along a side, as are the next two */
    LEAST_CELLS = 2,
    MOST_CELLS = 96,
    MOST_REFINEMENTS = 24
};

/* The size of detail that the rim of a world map has. */
static const double mesh_metres = 200000;

typedef struct RimRegion {
    PixelBounds bounds;
    bool is_on_earth;
} RimRegion;

typedef struct {
    Rim *rim;
    PixelBounds bounds;
    int cols, rows; /* of cells */
    bool is_on_earth[MOST_CELLS + 1][MOST_CELLS + 1];
    double scale;    /* from pixels to the integers of the edges */
    PathEdges edges; /* of the Earth within the bounds, and then of the shape too */
} RimMesh;

typedef struct {
    int col, row;
} RimNode;

Rim rim_make(const Georef *georef, Status *status)
{
    Rim rim = {.georef = georef, .status = status};
    if (georef_kind(georef) != GEOREF_PROJECTED)
        return rim;
    Metric metric = georef_metric(georef, (Spot){0, 0});
    rim.pixel_metres = sqrt(MAX(metric.col.x * metric.col.x + metric.col.y * metric.col.y,
                                metric.row.x * metric.row.x + metric.row.y * metric.row.y));
    rim.domain = crs_domain_open(georef_crs(georef));
    if (rim.domain.to_lonlat)
        rim.regions = memory_new(REGIONS, sizeof *rim.regions, status);
    return rim;
}

void rim_free(Rim *rim)
{
    crs_domain_close(&rim->domain);
    free(rim->regions);
    paths_free(&rim->paths);
    array_free(&rim->spots);
}

PixelBounds rim_bounds(const Shape *shape)
{
    size_t count = 0;
    for (size_t r = 0; r < shape->ring_count; r++)
        count += shape->rings[r].count;
    PixelBounds bounds = {shape_vertex(shape, 0), shape_vertex(shape, 0)};
    for (size_t i = 1; i < count; i++) {
        Spot at = shape_vertex(shape, i);
        bounds.low = (Spot){MIN(bounds.low.x, at.x), MIN(bounds.low.y, at.y)};
        bounds.high = (Spot){MAX(bounds.high.x, at.x), MAX(bounds.high.y, at.y)};
    }
    return bounds;
}

static double longer_side(PixelBounds bounds)
{
    return MAX(bounds.high.x - bounds.low.x, bounds.high.y - bounds.low.y);
}

double rim_metres_across(const Rim *rim, PixelBounds bounds)
{
    return longer_side(bounds) * rim->pixel_metres;
}

static bool on_earth(const Rim *rim, Spot pixel)
{
    return crs_domain_holds(&rim->domain, georef_to_map(rim->georef, pixel));
}

static Spot spot_between(Spot from, Spot to, double share)
{
    return (Spot){from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share};
}

static double steps_between(Spot a, Spot b)
{
    return fabs(a.x - b.x) + fabs(a.y - b.y);
}

static Spot node_place(const RimMesh *mesh, RimNode node)
{
    PixelBounds bounds = mesh->bounds;
    return (Spot){bounds.low.x + (bounds.high.x - bounds.low.x) * node.col / mesh->cols,
                  bounds.low.y + (bounds.high.y - bounds.low.y) * node.row / mesh->rows};
}

/* Returns whether all nodes are on the Earth. */
static bool sample_mesh(RimMesh *mesh)
{
    bool all = true;
    for (int row = 0; row <= mesh->rows; row++)
        for (int col = 0; col <= mesh->cols; col++) {
            mesh->is_on_earth[row][col] =
                on_earth(mesh->rim, node_place(mesh, (RimNode){col, row}));
            all &= mesh->is_on_earth[row][col];
        }
    return all;
}

/* The bounds grow to a coarse grid, so that neighbours share an answer. */
bool rim_is_near(Rim *rim, PixelBounds bounds)
{
    if (!rim->regions)
        return false;
    int power = 0;
    frexp(MAX(MAX(longer_side(bounds) / 2, 16), mesh_metres / rim->pixel_metres), &power);
    double side = ldexp(1, power);
    Spot first = {floor(bounds.low.x / side), floor(bounds.low.y / side)};
    Spot last = {floor(bounds.high.x / side), floor(bounds.high.y / side)};
    PixelBounds grown = {{first.x * side, first.y * side},
                         {(last.x + 1) * side, (last.y + 1) * side}};
    uint64_t key = hash_mix((uint64_t)llrint(first.x + last.x) ^ (uint64_t)power << 32);
    RimRegion *region = &rim->regions[hash_mix(key + (uint64_t)llrint(first.y + last.y)) % REGIONS];
    if (steps_between(region->bounds.low, grown.low) > 0 ||
        steps_between(region->bounds.high, grown.high) > 0) {
        RimMesh mesh = {.rim = rim, .bounds = grown, .cols = REGION_CELLS, .rows = REGION_CELLS};
        *region = (RimRegion){grown, sample_mesh(&mesh)};
    }
    return !region->is_on_earth;
}

/* The last place on the Earth on the way from one that is to one that is not. */
static Spot find_rim(const Rim *rim, Spot on, Spot off)
{
    while (steps_between(on, off) > rim->tolerance / 8) {
        Spot middle = spot_between(on, off, 0.5);
        *(on_earth(rim, middle) ? &on : &off) = middle;
    }
    return on;
}

static Point to_integers(const RimMesh *mesh, Spot pixel)
{
    return (Point){llrint(pixel.x * mesh->scale), llrint(pixel.y * mesh->scale)};
}

static void add_edge(RimMesh *mesh, Spot from, Spot to)
{
    paths_add_edge(&mesh->edges, to_integers(mesh, from), to_integers(mesh, to), mesh->rim->status);
}

/* Follows the rim between two of its points, with the Earth to the left. It is sought across the
 * middle of the chord, first nearby, and further out if it has a sharp corner. */
static void follow_rim(RimMesh *mesh, Spot from, Spot to, int refinements)
{
    const Rim *rim = mesh->rim;
    Spot middle = spot_between(from, to, 0.5);
    bool bulges = on_earth(rim, middle);
    double way = bulges ? 1 : -1;
    Spot across = {middle.x + way * (to.y - from.y), middle.y - way * (to.x - from.x)};
    double length = steps_between(from, to);
    for (int power = -8; power <= 0 && length > rim->tolerance && refinements; power += 2) {
        Spot beyond = spot_between(middle, across, ldexp(1, power));
        if (on_earth(rim, beyond) == bulges)
            continue;
        Spot found = bulges ? find_rim(rim, middle, beyond) : find_rim(rim, beyond, middle);
        if (steps_between(found, middle) <= rim->tolerance)
            break;
        follow_rim(mesh, from, found, refinements - 1);
        follow_rim(mesh, found, to, refinements - 1);
        return;
    }
    add_edge(mesh, from, to);
}

static bool is_on_border(const RimMesh *mesh, RimNode a, RimNode b)
{
    return (a.col == b.col && a.col % mesh->cols == 0) ||
           (a.row == b.row && a.row % mesh->rows == 0);
}

/* Goes round the cell. The rim joins each place where that leaves the Earth to the next one where
 * it returns. */
static void outline_cell(RimMesh *mesh, int col, int row)
{
    const RimNode nodes[] = {{col, row}, {col + 1, row}, {col + 1, row + 1}, {col, row + 1}};
    Spot crossings[4];
    int count = 0;
    for (int i = 0; i < 4; i++) {
        RimNode a = nodes[i];
        RimNode b = nodes[(i + 1) % 4];
        bool starts_on = mesh->is_on_earth[a.row][a.col];
        bool ends_on = mesh->is_on_earth[b.row][b.col];
        Spot from = node_place(mesh, a);
        Spot to = node_place(mesh, b);
        if (starts_on && !ends_on)
            crossings[count++] = to = find_rim(mesh->rim, from, to);
        if (ends_on && !starts_on)
            crossings[count++] = from = find_rim(mesh->rim, to, from);
        if ((starts_on || ends_on) && is_on_border(mesh, a, b))
            add_edge(mesh, from, to);
    }
    for (int i = !mesh->is_on_earth[row][col]; i < count; i += 2)
        follow_rim(mesh, crossings[i], crossings[(i + 1) % count], MOST_REFINEMENTS);
}

static void intersect(RimMesh *mesh, const Shape *shape)
{
    Rim *rim = mesh->rim;
    for (int row = 0; row < mesh->rows; row++)
        for (int col = 0; col < mesh->cols; col++)
            outline_cell(mesh, col, row);
    for (MapRing ring = map_ring_first(shape, NULL); map_ring_exists(&ring); map_ring_next(&ring))
        for (size_t i = 1; i < map_ring_length(&ring); i++)
            add_edge(mesh, map_ring_source(&ring, i - 1), map_ring_source(&ring, i));
    overlay_edges(&mesh->edges, 2, rim->status);
    paths_trace(&rim->paths, &mesh->edges, rim->status);
    array_free(&mesh->edges);

    const Point *point = rim->paths.points.items;
    for (size_t r = 0; r < rim->paths.rings.count; r++, point++) {
        rim->paths.rings.items[r].count--; /* a Shape does not repeat the first point */
        for (size_t i = 0; i < rim->paths.rings.items[r].count; i++, point++) {
            Spot pixel = {(double)point->x / mesh->scale, (double)point->y / mesh->scale};
            array_push(&rim->spots, pixel, rim->status);
        }
    }
}

/* Keeps each stretch of a line that is on the Earth as a line of its own. */
static void clip_line(Rim *rim, Spot from, Spot to)
{
    Spot last = from;
    bool was_on = false;
    for (int i = 0; i <= MOST_CELLS; i++) {
        Spot at = spot_between(from, to, (double)i / MOST_CELLS);
        bool is_on = on_earth(rim, at);
        if (is_on && !was_on) {
            array_push(&rim->paths.rings, (Ring){.count = 2}, rim->status);
            array_push(&rim->spots, find_rim(rim, at, last), rim->status);
        }
        if (is_on ? i == MOST_CELLS : was_on)
            array_push(&rim->spots, is_on ? to : find_rim(rim, last, at), rim->status);
        last = at;
        was_on = is_on;
    }
}

/* A whole number to a pixel, if there is room, so that pixel corners are nodes. */
static int cells_along(const Rim *rim, double pixels)
{
    double cells = ceil(pixels) * ceil(rim->pixel_metres / mesh_metres);
    return (int)MIN(MAX(cells, LEAST_CELLS), MOST_CELLS);
}

const Shape *rim_clip(Rim *rim, const Shape *shape, PixelBounds bounds)
{
    /* Seen from space, the last 2 metres of the map are 5 km of the ground. */
    const double metres = 2;
    const double pixels = 0.002;
    double reach = MAX(steps_between(bounds.low, (Spot){0}), steps_between(bounds.high, (Spot){0}));
    rim->tolerance = MAX(MIN(pixels, metres / rim->pixel_metres),
                         MAX(longer_side(bounds) * 1e-8, reach * 1e-11));
    RimMesh mesh = {.rim = rim,
                    .bounds = bounds,
                    .cols = cells_along(rim, bounds.high.x - bounds.low.x),
                    .rows = cells_along(rim, bounds.high.y - bounds.low.y),
                    .scale = ldexp(256, -ilogb(rim->tolerance))};
    if (sample_mesh(&mesh))
        return shape;
    rim->paths.points.count = rim->paths.rings.count = rim->spots.count = 0;
    if (shape_has_area(shape))
        intersect(&mesh, shape);
    else if (shape->kind == SHAPE_LINE)
        for (size_t i = 1; i < shape->rings[0].count; i++)
            clip_line(rim, shape_vertex(shape, i - 1), shape_vertex(shape, i));
    rim->clipped = (Shape){.kind = shape->kind,
                           .ring_count = status_ok(rim->status) ? rim->paths.rings.count : 0,
                           .rings = rim->paths.rings.items,
                           .spots = rim->spots.items};
    return &rim->clipped;
}
