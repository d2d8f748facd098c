/* The figures that the scan has not passed yet. Each has a slot, which is soon used again. What
 * every run touches lies in small arrays of its own, so that a row's figures fit the nearest cache.
 */
#ifndef FIGURES_SCAN_OPEN_FIGURES_H
#define FIGURES_SCAN_OPEN_FIGURES_H

#include "figures/core/piece.h"
#include "figures/core/piece_ids.h"
#include "figures/scan/chain.h"

typedef int32_t Slot; /* from 1 */

enum {
    SCAN_MOST_LANES = 16, /* how far a vector may reach past the end of an array */
    SCAN_NOWHERE = INT32_MAX / 2,
    RECENT_MOST_PIXELS = 1 << 30
};

/* The sums of at most RECENT_MOST_PIXELS. None of them overflows, so one addition of four words
 * adds them all. */
typedef struct {
    uint32_t pixels, stacked;
    uint32_t runs, touches; /* the pairs of runs that touch */
    uint64_t twice_cols, rows;
} RecentSums;

/* The least column, and minus the greatest, so that both only ever fall. INT32_MAX without pixels.
 */
typedef int32_t RowEnds[2];

typedef struct {
    _Alignas(64) uint64_t first;
    uint64_t value;
    uint64_t place;    /* in the store */
    PieceId piece_id;  /* PIECE_ID_NONE unless a seam cuts it */
    RowEnds outermost; /* of the rows above its window */
    Chain sides[2];    /* likewise */
    Sums earlier;      /* before the recent ones. Without pixels, the rest is not set. */
} OpenFigure;

/* Zeroed but for its first two fields, it is empty. */
typedef struct {
    size_t window_rows, extras_size; /* of each figure */
    size_t count, capacity;          /* of slots, with the unused ones and slot 0 */
    void *memory;                    /* of all the arrays */

    OpenFigure *figures;
    RecentSums *sums;
    RowEnds *windows;
    uint8_t *extras;
    int32_t *last_rows; /* in which it has pixels; SCAN_NOWHERE if the slot is unused */
    Slot *parents;      /* itself, until another figure takes it in */

    Slot *unused;
    size_t unused_count;
    Slot *listed; /* room for a list of any slots */
} OpenFigures;

bool open_figures_grow(OpenFigures *open, size_t more, Status *status);

/* Room for this many more figures. */
static inline bool open_figures_reserve(OpenFigures *open, size_t more, Status *status)
{
    return open->count + more + SCAN_MOST_LANES <= open->capacity ||
           open_figures_grow(open, more, status);
}

static inline RowEnds *open_window(const OpenFigures *open, Slot slot)
{
    return open->windows + (size_t)slot * open->window_rows;
}

static inline uint8_t *open_extras(const OpenFigures *open, Slot slot)
{
    return open->extras + (size_t)slot * open->extras_size;
}

static inline void open_figures_release(OpenFigures *open, Slot slot)
{
    open->last_rows[slot] = SCAN_NOWHERE;
    open->unused[open->unused_count++] = slot;
}

/* All of a figure's sums, the earlier and the recent. */
Sums open_figure_sums(const OpenFigures *open, Slot slot);

/* Makes the recent sums of the first `count` listed figures earlier ones. */
void open_figures_age(OpenFigures *open, size_t count);

#endif
