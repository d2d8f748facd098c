/* Atwah and Baker's dynamic hull. Every rank keeps some of the points, and knows which of its own
 * are extreme. No rank knows the whole hull.
 *
 * All but dynamic_free are collective. The first four end in a reduction, so the job has then
 * failed on all ranks or on none. */
#ifndef HULL_DYNAMIC_H
#define HULL_DYNAMIC_H

#include "hull/point_store.h"
#include "topo/topology.h"

typedef struct {
    Topology *topo;
    PointStore store;
    PointArray extremes; /* in no order */
} Dynamic;

/* Replaces the points. The same one may be given to several ranks. */
void dynamic_fill(Dynamic *dynamic, const Point *points, size_t count);
void dynamic_insert(Dynamic *dynamic, Point point);
/* Whether it was there. */
bool dynamic_delete(Dynamic *dynamic, Point point);
bool dynamic_contains(Dynamic *dynamic, Point point);

/* The root gets the corners, the rightmost first, or hears of a failure. */
void dynamic_report(Dynamic *dynamic, PointArray *hull);

void dynamic_free(Dynamic *dynamic);

#endif
