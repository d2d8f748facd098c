/* The state of the scan over one band: two rows of runs, and the figures that are open there. */
#ifndef FIGURES_SCAN_SCANNER_H
#define FIGURES_SCAN_SCANNER_H

#include "figures/core/store.h"
#include "figures/scan/hull_tracker.h"
#include "runs/run_list.h"

/* A row with an array for each field of its runs, so that a vector can load several runs at once.
 * SCAN_PADDING runs that lie at SCAN_NOWHERE follow the last. */
enum { SCAN_PADDING = 3 * SCAN_MOST_LANES };

typedef struct {
    size_t count, capacity;
    int32_t *starts, *ends;
    int32_t *values[2]; /* the low and high halves, as far as Scanner.value_words goes */
    Slot *slots;        /* of their figures; 0 for none yet */
} ScanRow;

/* What each run of a row meets in the row above. The greatest slot goes into the row itself. */
typedef struct {
    size_t capacity;
    Slot *least_slots;
    int32_t *counts;   /* of the runs that it touches */
    int32_t *overlaps; /* the pixels right under them */
    int32_t *nearest;  /* no run before this one touches it */

    int32_t *new_runs, *joining_runs; /* lists of those that meet no figure, and several */
    size_t new_count, joining_count;
} Touches;

typedef struct Scanner Scanner;

/* The steps that have a form for each instruction set. None can fail once there is room. */
typedef struct {
    /* Gives every run its figure's slot, and adds it to that figure. */
    void (*label_row)(Scanner *scanner);
    /* The part of that which fills in the touches. */
    void (*find_touches)(Scanner *scanner);
    /* Lists the figures whose last row so far is this, and returns their count. */
    size_t (*list_figures)(const OpenFigures *open, int32_t last_row);
    /* Stores the listed figures that are small. Leaves the others listed, and returns their count.
     */
    size_t (*finish_small)(Scanner *scanner, size_t count);
} RowPasses;

RowPasses row_passes_portable(void);
RowPasses row_passes_avx2(void);
RowPasses row_passes_avx512(void);

struct Scanner {
    Store *store;
    Status *status;
    const Request *request;
    unsigned needs;
    int32_t reach;
    int value_words;    /* of 32 bits that tell runs apart: 0, 1 or 2 */
    size_t most_values; /* in a stripe; Miller and Stout's method needs them all at hand */
    RowPasses passes;
    Box band;
    Border *border;

    RunRow row; /* as it was read */
    ScanRow above, here;
    Touches touches;
    OpenFigures open;
    HullTracker hulls;
    int32_t recent_rows; /* that the recent sums cover */

    /* For accumulators alone. */
    RunList runs_above;
    RunArray gaps_above;
};

void scanner_note_border(Scanner *scanner);

#endif
