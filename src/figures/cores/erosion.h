/* The pixels that have only pixels of their own figure within some distance.
 *
 * A disc is a stack of chords. So a row of the core is what the rows around it have in common, once
 * their runs are shortened by half a chord at each end. Only runs longer than the disc is wide can
 * have a core. They are the fewer the larger it is, which makes up for its having more rows. */
#ifndef FIGURES_CORES_EROSION_H
#define FIGURES_CORES_EROSION_H

#include "figures/cores/halo.h"
#include "geo/spacing.h"

/* Zeroed, it may be freed. */
typedef struct {
    Status *status;
    PixelSpacing *spacing;
    double limit;
    int32_t reach; /* in rows */
    Box box;
    TakeLabels *take;
    void *user;

    LabelRowCopy *ring; /* the latest rows */
    int32_t ring_size;
    LabelRowCopy cores[2];
} Erosion;

/* `take` gets every row of the core within `box`. `limit` is from spacing_limit. */
void erosion_open(Erosion *erosion, PixelSpacing *spacing, double limit, Box box, TakeLabels *take,
                  void *user, Status *status);

/* Every row in turn, of the box and all within spacing_reach of it. */
TakeLabels erosion_add_row;

void erosion_free(Erosion *erosion);

#endif
