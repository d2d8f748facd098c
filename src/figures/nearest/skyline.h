/* Finds, among pixels of one kind, the pairs that can be nearest neighbours.
 *
 * Let p be the pixel of a figure that is nearest to any other figure, and q that figure's pixel.
 * Then the box with corners p and q holds no third pixel, for that would be nearer to both, and
 * belong to another figure than one of them. A sweep from the top finds all such pairs. It keeps
 * the skyline, which is the latest pixel of each column. A run pairs with what is straight above
 * it, and from either end with ever later pixels of ever farther columns. A tree of maxima finds
 * the next of those at once, so empty space costs nothing, however wide it is. */
#ifndef FIGURES_NEAREST_SKYLINE_H
#define FIGURES_NEAREST_SKYLINE_H

#include "figures/labels/figure_run.h"

enum { SKYLINE_MOST_LEVELS = 7 };

/* Two pixels of different figures. */
typedef struct {
    Label label, other;
    int32_t y, other_y;
    int32_t cols; /* between them */
} PixelPair;

typedef struct {
    Status *status;
    ARRAY(PixelPair) pairs; /* for the caller to take away */

    /* Pairs whose earlier pixel lies in this box are known already, and left out. The caller may
     * set it for each run. */
    Box known;

    /* Pixels that are the first from an open side, in their row or column, are added to `exposed`.
     * Only they can pair with a pixel beyond that side. */
    bool is_open[4];
    FigureRuns exposed;

    /* Level 0 has for each column its latest row plus one, or 0. Each level above has the maxima
     * of 16 entries. */
    int32_t *levels[SKYLINE_MOST_LEVELS];
    int level_count;
    Label *labels; /* of each column's latest pixel */
    Run extent;    /* the columns in use */

    FigureRun last;     /* the run before, which has yet to look to the right */
    int32_t last_above; /* the entry that its last pixel replaced */
    Box last_known;
} Skyline;

/* Free it whatever this returns. */
bool skyline_open(Skyline *skyline, int32_t width, Status *status);
void skyline_free(Skyline *skyline);

/* Runs come in reading order, and do not overlap. Those that share an edge are of one figure. */
void skyline_add(Skyline *skyline, const FigureRun *run);

/* After the last run. Leaves it ready for another kind. */
void skyline_end(Skyline *skyline);

#endif
