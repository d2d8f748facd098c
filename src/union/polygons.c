/* Tracing needs only the order of coordinates, so it is done on their numbers. */
#include "union/polygons.h"

#include "outline/contour.h"
#include "union/numbering.h"

typedef struct {
    Polygons polygons;
    Status *status;
} PolygonCollector;

static VerticalEdgeArray number_edges(Job *job, EdgeArray *edges, Numbering numberings[2])
{
    Status *status = &job->status;
    Coordinates x = {0};
    Coordinates y = {0};
    VerticalEdgeArray numbered = {0};
    for (size_t i = 0; i < edges->count && job_ok(job); i++) {
        Edge edge = edges->items[i];
        if (edge.low == edge.high)
            continue;
        array_push(&x, edge.x, status);
        array_push(&y, edge.low, status);
        array_push(&y, edge.high, status);
        array_push(&numbered, (VerticalEdge){.sign = (int32_t)edge.sign}, status);
    }
    array_free(edges);
    numbering_create(&numberings[AXIS_X], job, &x);
    numbering_create(&numberings[AXIS_Y], job, &y);
    numbered.count = job_ok(job) ? numbered.count : 0;
    for (size_t i = 0; i < numbered.count && x.items && y.items; i++) {
        numbered.items[i].x = (int32_t)x.items[i];
        numbered.items[i].low = (int32_t)y.items[2 * i];
        numbered.items[i].high = (int32_t)y.items[2 * i + 1];
    }
    array_free(&x);
    array_free(&y);
    return numbered;
}

static void collect(uint64_t key, const Shape *polygon, void *user)
{
    (void)key;
    PolygonCollector *collector = user;
    Polygons *polygons = &collector->polygons;
    polygons->count++;
    array_append(&polygons->rings, polygon->rings, polygon->ring_count, collector->status);
    const Corner *corner = polygon->corners;
    for (size_t ring = 0; ring < polygon->ring_count; ring++)
        for (size_t i = 0; i < polygon->rings[ring].count; i++, corner++) {
            array_push(&polygons->x, corner->x, collector->status);
            array_push(&polygons->y, corner->y, collector->status);
        }
}

Polygons polygons_trace(Job *job, EdgeArray *edges)
{
    Numbering numberings[2];
    PolygonCollector collector = {.status = &job->status};
    counters_phase(&job->counters, "number");
    VerticalEdgeArray numbered = number_edges(job, edges, numberings);
    counters_phase(&job->counters, "contour");
    contour_polygons(job, &numbered, collect, &collector);
    counters_phase(&job->counters, "number");
    numbering_undo(&numberings[AXIS_X], job, &collector.polygons.x);
    numbering_undo(&numberings[AXIS_Y], job, &collector.polygons.y);
    numbering_free(&numberings[AXIS_X]);
    numbering_free(&numberings[AXIS_Y]);
    return collector.polygons;
}

void polygons_free(Polygons *polygons)
{
    array_free(&polygons->rings);
    array_free(&polygons->x);
    array_free(&polygons->y);
}
