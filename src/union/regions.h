/* The plane in panes, one for each block: a band of y for each grid row, cut at some x. */
#ifndef UNION_REGIONS_H
#define UNION_REGIONS_H

#include "union/rect.h"
#include "union/splitters.h"

/* Each list of cuts runs from -RECT_FAR to RECT_FAR, and never falls. */
typedef struct {
    Grid grid;
    int64_t *cuts; /* the bands', then those of each band. NULL after a failure. */
} Panes;

static inline int64_t *panes_band_cuts(const Panes *panes)
{
    return panes->cuts;
}

static inline int64_t *panes_cuts_of_band(const Panes *panes, int row)
{
    return panes->cuts + panes->grid.rows + 1 + (size_t)row * (size_t)(panes->grid.cols + 1);
}

/* With only the outer cuts set. Not collective. */
Panes panes_new(Job *job);

/* Collective. Panes with about equally many sides of rectangles. */
Panes panes_plan(Job *job, const RectArray *rects);

void panes_free(Panes *panes);

Rect panes_window(const Panes *panes, int block);

/* In each band that sees it, a rectangle goes to the panes that see it, or to that of its left
 * side. A pane that is wholly covered need not get the other rectangles that it sees. */
typedef enum { DEAL_TO_ALL_THAT_SEE, DEAL_BY_LEFT_SIDE } Dealing;

/* Collective. This block's rectangles, uncut, for the caller to free. None after a failure. */
RectArray panes_deal(Job *job, const Panes *panes, const RectArray *rects, Dealing dealing);

#endif
