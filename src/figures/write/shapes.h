/* The geometry that goes with each figure's row. */
#ifndef FIGURES_WRITE_SHAPES_H
#define FIGURES_WRITE_SHAPES_H

#include "figures/labels/label_reader.h"
#include "figures/measure/measures.h"
#include "outline/outlines.h"
#include "outline/tracer.h"

/* A convex ring in pixel coordinates. Zeroed, it is empty. */
typedef struct {
    ARRAY(Spot) spots;
    PointArray corners; /* from which a hull's are made */
} HullRing;

/* Replaces the spots by the corners of the figure's hull, as --pixels-as has it. */
bool hull_ring_read(HullRing *ring, const Request *request, const Figure *figure);
void hull_ring_free(HullRing *ring);

/* Zeroed but for its request, it is ready. */
typedef struct {
    const Request *request;
    const PieceLabels *labels; /* while it traces */
    Tracer tracer;
    SpanArray above, below;
    Outlines outlines;

    HullRing enclosure;
    Ring ring;
    Shape shape;
} Shapes;

/* If the output or a column wants shapes, adds what they need to the request. Not collective. */
void shapes_plan(Request *request, const mathull_output *output);

bool shapes_are_outlines(const Request *request);
ShapeKind shapes_kind(const Request *request);

/* Every row of the block in turn, and then the collective end. Both do nothing unless the shapes
 * are outlines. */
void shapes_trace(Shapes *shapes, const PieceLabels *labels, const LabelRow *row);
void shapes_end_trace(Shapes *shapes);

/* For every wanted figure in turn, just after it was measured. The shape lasts until the next call,
 * and may be that of a LongOutline. NULL if none is needed, or after a failure. */
const Shape *shapes_next(Shapes *shapes, const Figure *figure, const Measurer *measurer,
                         const HullMeasures *measures);

void shapes_free(Shapes *shapes);

#endif
