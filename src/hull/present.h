/* A hull as a table and as a picture. Opening and closing are collective. */
#ifndef HULL_PRESENT_H
#define HULL_PRESENT_H

#include "hull/hull_measures.h"
#include "picture/picture.h"
#include "table/table.h"

typedef struct {
    Picture *picture;
    Spot origin; /* the place that is drawn at the top left */
    Spot scale;  /* from places to the picture's coordinates */
} Drawing;

typedef struct {
    const PointSet *set;
    const mathull_hull_options *options;
    Field corner_fields[3];
    TableSpec spec;
    Georef *georef;
    Table *table;
    Drawing drawing;
} Presentation;

/* Before the search. False on all ranks if any has failed. Close it whatever this returns. */
bool presentation_open(Presentation *presentation, const PointSet *set,
                       const mathull_hull_options *options, const mathull_output *output);
/* The rows of this rank's corners. */
void presentation_add_corners(Presentation *presentation, const NumberedCorners *corners);
/* On the root. The hull may be left empty if the table stores no shapes. */
void presentation_add_measures(Presentation *presentation, int64_t corners, Hull hull,
                               const SetMeasures *measures);
void presentation_close(Presentation *presentation);

/* Opens the picture and draws the set on it. */
bool drawing_open(Drawing *drawing, const PointSet *set, const char *path);
/* With `measures`, the rectangle and the circle are drawn too. */
void drawing_add_hull(const Drawing *drawing, const PointSet *set, Hull hull,
                      const SetMeasures *measures);

#endif
