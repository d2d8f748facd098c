/* The hulls that grow with the open figures.
 *
 * A figure notes only its outermost pixels in each of the last few rows, its window. Most end
 * within those, and their hull is looked up by these numbers. Of the rest, rows that leave the
 * window go on the two chains of the hull, unless other rows plainly hide them. Where boxes are
 * enough, a window has one row, which stands for all. */
#ifndef FIGURES_SCAN_HULL_TRACKER_H
#define FIGURES_SCAN_HULL_TRACKER_H

#include "base/cpu.h"
#include "figures/scan/open_figures.h"

enum {
    WINDOW_STEP = 8, /* the rows by which all windows move down at once */
    WINDOW_ROWS = 2 * WINDOW_STEP,
    SMALL_ROWS = 4,
    SMALL_PIXELS = 100, /* so that every offset from the first pixel fits a byte */
    KNOWN_OUTLINE_BITS = 12
};

typedef struct {
    uint64_t outline;
    HullKey hull;
} KnownOutline;

typedef struct {
    Status *status;
    OpenFigures *open;
    bool wants_hulls; /* or only boxes */
    int32_t top;      /* the windows' first row */
    ChainStore chains;
    PointArray corners;
    KnownOutline *known;
} HullTracker;

/* Free it whatever this returns. */
bool hull_tracker_open(HullTracker *tracker, OpenFigures *open, bool wants_hulls, Status *status);
void hull_tracker_free(HullTracker *tracker);

/* Before a row under which no figure is open. */
static inline void hull_tracker_restart(HullTracker *tracker, int32_t y)
{
    tracker->top = y - WINDOW_STEP;
}

static inline bool hull_tracker_must_advance(const HullTracker *tracker, int32_t y)
{
    return tracker->wants_hulls && y >= tracker->top + WINDOW_ROWS;
}

/* All open figures are listed, and there are this many. */
void hull_tracker_advance(HullTracker *tracker, size_t count);

/* Where this row's ends go in a window. */
static inline size_t hull_tracker_place(const HullTracker *tracker, int32_t y)
{
    return tracker->wants_hulls ? (size_t)(y - tracker->top) : 0;
}

/* The hull of a figure that is finished, which lasts until the next call. It is empty if memory is
 * short. */
Hull hull_tracker_close(HullTracker *tracker, Slot slot);

/* The ends of a small figure's rows, a byte each, counted from its first pixel: one side in each
 * half of the word. No byte of a row with pixels is 0. What is read past the window is masked away.
 */
ALWAYS_INLINE uint64_t small_outline(const HullTracker *tracker, Slot slot, Point first, int rows)
{
    typedef uint32_t Ends __attribute__((vector_size(SMALL_ROWS * sizeof(RowEnds))));
    typedef uint64_t Rows __attribute__((vector_size(sizeof(Ends))));
    const uint64_t both_halves = UINT64_C(1) << 32 | 1;
    Ends ends;
    memcpy(&ends, open_window(tracker->open, slot) + hull_tracker_place(tracker, (int32_t)first.y),
           sizeof ends);
    uint32_t col = (uint32_t)first.x;
    ends = (ends + (Ends){-col, col, -col, col, -col, col, -col, col} + 0x80) & 0xff;
    Rows bytes = (Rows)ends << (Rows){0, 8, 16, 24};
    if (!tracker->wants_hulls)
        return bytes[0] | (uint64_t)rows << 8;
    return (bytes[0] | bytes[1] | bytes[2] | bytes[3]) &
           (UINT32_MAX >> (32 - 8 * rows)) * both_halves;
}

/* For the function below. */
bool hull_tracker_learn(HullTracker *tracker, Slot slot, uint64_t outline, KnownOutline *known);

/* The hull, as a record has it, of a finished figure of at most SMALL_PIXELS and, if hulls are
 * wanted, SMALL_ROWS. NULL if it has too many corners; the figure then stays as it is. */
ALWAYS_INLINE const HullKey *hull_tracker_small(HullTracker *tracker, Slot slot, Point first,
                                                int rows)
{
    uint64_t outline = small_outline(tracker, slot, first, rows);
    KnownOutline *known =
        &tracker->known[outline * 0x9e3779b97f4a7c15U >> (64 - KNOWN_OUTLINE_BITS)];
    bool is_known = __builtin_expect(known->outline == outline, true);
    return is_known || hull_tracker_learn(tracker, slot, outline, known) ? &known->hull : NULL;
}

#endif
