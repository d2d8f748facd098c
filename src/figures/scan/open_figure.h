/* A figure that the scan has not passed yet, and the hull that grows with it.
 *
 * A figure notes only its outermost pixels in each of the last few rows. Most end within those, and
 * their hull is looked up by these numbers. Of the rest, rows that leave the window go on the two
 * chains of the hull, unless other rows plainly hide them. */
#ifndef FIGURES_SCAN_OPEN_FIGURE_H
#define FIGURES_SCAN_OPEN_FIGURE_H

#include "figures/core/piece.h"
#include "figures/core/piece_ids.h"
#include "figures/scan/chain.h"

typedef uint32_t Slot;
typedef ARRAY(Slot) SlotArray;

/* The window moves down by half its rows at a time, for all figures at once. */
enum { WINDOW_STEP = 8, WINDOW_ROWS = 2 * WINDOW_STEP };

/* The least column, and minus the greatest, so that both only ever fall. INT32_MAX without pixels.
 */
typedef int32_t RowEnds[2];

typedef struct {
    RowEnds window[WINDOW_ROWS]; /* without NEED_HULL only the first is used, for all rows */
    Sums sums;
    int32_t row;       /* the last in which it has pixels */
    RowEnds outermost; /* of the rows above the window */
    Chain sides[2];    /* likewise */
    uint64_t first, value;
    uint64_t place;   /* in the store */
    PieceId piece_id; /* PIECE_ID_NONE unless a seam cuts it */
    uint64_t padding; /* to 256 bytes, so that a slot is found by a shift */
} OpenFigure;

/* Zeroed, and then opened, it is ready. */
typedef struct {
    Status *status;
    bool wants_hulls; /* or only boxes */
    int32_t top;      /* the window's first row */
    ChainStore chains;
    PointArray corners;
    struct KnownOutline *known;
} HullTracker;

bool hull_tracker_open(HullTracker *tracker, bool wants_hulls, Status *status);
void hull_tracker_free(HullTracker *tracker);

/* Before each row, with all figures that have pixels in the one above. */
void hull_tracker_advance(HullTracker *tracker, int32_t y, OpenFigure *open,
                          const SlotArray *living);

/* Where this row's ends go in a window. */
static inline size_t hull_tracker_place(const HullTracker *tracker, int32_t y)
{
    return tracker->wants_hulls ? (size_t)(y - tracker->top) : 0;
}

static inline void open_figure_clear_hull(OpenFigure *figure)
{
    for (size_t row = 0; row < WINDOW_ROWS; row++)
        figure->window[row][0] = figure->window[row][1] = INT32_MAX;
    figure->outermost[0] = figure->outermost[1] = INT32_MAX;
    figure->sides[0] = figure->sides[1] = 0;
}

static inline void open_figure_join_hulls(HullTracker *tracker, OpenFigure *restrict into,
                                          const OpenFigure *restrict from)
{
    for (size_t row = 0; row < WINDOW_ROWS; row++)
        for (int side = 0; side < 2; side++)
            into->window[row][side] = MIN(into->window[row][side], from->window[row][side]);
    for (int side = 0; side < 2 && from->sides[0]; side++) {
        into->outermost[side] = MIN(into->outermost[side], from->outermost[side]);
        into->sides[side] = chain_join(&tracker->chains, into->sides[side], from->sides[side]);
    }
}

/* The hull of a figure that is finished, which lasts until the next call. It is empty if memory is
 * short. */
Hull open_figure_close_hull(HullTracker *tracker, OpenFigure *figure);

/* The same as a record has it, if the figure is small enough for that to be quicker. Otherwise the
 * figure stays as it is. */
bool open_figure_small_hull(HullTracker *tracker, OpenFigure *figure, HullKey *hull);

#endif
