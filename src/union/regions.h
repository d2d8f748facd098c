/* The plane in regions, one for each block: a band of y for each grid row, cut at some x. */
#ifndef UNION_REGIONS_H
#define UNION_REGIONS_H

#include "union/rect.h"
#include "union/splitters.h"

/* Each list of cuts runs from -RECT_FAR to RECT_FAR, and never falls. */
typedef struct {
    Grid grid;
    int64_t *cuts; /* the bands', then those of each band. NULL after a failure. */
} Regions;

static inline int64_t *regions_band_cuts(const Regions *regions)
{
    return regions->cuts;
}

static inline int64_t *regions_cuts_of_band(const Regions *regions, int row)
{
    return regions->cuts + regions->grid.rows + 1 + (size_t)row * (size_t)(regions->grid.cols + 1);
}

/* With only the outer cuts set. Not collective. */
Regions regions_new(Job *job);

/* Collective. Panes with about equally many sides of rectangles. */
Regions regions_plan(Job *job, const RectArray *rects);

void regions_free(Regions *regions);

Rect regions_window(const Regions *regions, int block);

/* In each band that sees it, a rectangle goes to the regions that see it, or to that of its left
 * side. A region that is wholly covered need not get the other rectangles that it sees. */
typedef enum { DEAL_TO_ALL_THAT_SEE, DEAL_BY_LEFT_SIDE } Dealing;

/* Collective. This block's rectangles, uncut, for the caller to free. None after a failure. */
RectArray regions_deal(Job *job, const Regions *regions, const RectArray *rects, Dealing dealing);

#endif
