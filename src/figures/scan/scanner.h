/* The state of the scan over one band: two rows of runs, and the figures that are open there. */
#ifndef FIGURES_SCAN_SCANNER_H
#define FIGURES_SCAN_SCANNER_H

#include "figures/core/store.h"
#include "figures/scan/open_figure.h"
#include "runs/run_list.h"

/* A row with an array for each field of its runs, so that a vector can load several runs at once.
 * Runs that touch nothing fill up the last vector. */
enum { SCAN_MOST_LANES = 8, SCAN_NOWHERE = INT32_MAX / 2 };

typedef struct {
    size_t count, capacity;
    int32_t *starts, *ends;
    int32_t *values[2]; /* the low and high halves, as far as Scanner.value_words goes */
    int32_t *slots;     /* of their figures; 0 for none yet */
} ScanRow;

/* What each run of a row meets in the row above. The greatest slot goes into the row itself. */
typedef struct {
    int32_t *least_slots;
    int32_t *counts,
        *overlaps;    /* of the runs that it touches, and of the pixels right under them */
    int32_t *nearest; /* no run before this one touches it */
    int32_t *marks;   /* room for the two below */
    size_t capacity;
} Touches;

/* A bit for each run: whether it meets no figure; and whether it meets several. */
static inline uint8_t *new_runs(const Touches *touches)
{
    return (uint8_t *)touches->marks;
}

static inline uint8_t *joining_runs(const Touches *touches)
{
    return (uint8_t *)(touches->marks + touches->capacity / 2);
}

typedef struct Scanner {
    Store *store;
    Status *status;
    const Request *request;
    unsigned needs;
    int32_t reach;
    int value_words;    /* of 32 bits that tell runs apart: 0, 1 or 2 */
    size_t most_values; /* in a stripe; Miller and Stout's method needs them all at hand */
    void (*label_row)(struct Scanner *scanner);
    Box band;
    Border *border;

    RunRow row; /* as it was read */
    ScanRow above, here;
    Touches touches;

    ARRAY(OpenFigure) open; /* by slot, from 1 */
    SlotArray parents;      /* by slot: itself, until another figure takes it in */
    SlotArray living, unused;
    SlotArray chosen; /* those that a pass has picked for the next */
    HullTracker hulls;

    /* For accumulators alone. */
    Buffer extras; /* by slot */
    RunList runs_above;
    RunArray gaps_above;
} Scanner;

static inline uint8_t *scanner_extras(const Scanner *scanner, Slot slot)
{
    return scanner->extras.items + slot * scanner->request->extras_size;
}

/* Gives every run its figure's slot, and adds it to that figure. Cannot fail once there is room. */
void label_row_portable(Scanner *scanner);
void label_row_avx2(Scanner *scanner);

void scanner_note_border(Scanner *scanner);

#endif
