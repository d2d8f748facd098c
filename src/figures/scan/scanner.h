/* The state of the scan over one block: two rows of runs, and the figures that are open there. */
#ifndef FIGURES_SCAN_SCANNER_H
#define FIGURES_SCAN_SCANNER_H

#include "figures/core/store.h"
#include "figures/scan/chain.h"

typedef uint32_t Slot;
typedef ARRAY(Slot) SlotArray;

typedef struct {
    Slot parent;         /* itself, until another figure takes it in */
    int32_t row;         /* the last in which it has pixels */
    int32_t left, right; /* its outermost pixels in this row; without NEED_HULL, in any */
    Sums sums;
    Chain sides[2]; /* of the rows above */
    uint64_t first, value;
    uint64_t place;   /* in the store */
    PieceId piece_id; /* PIECE_ID_NONE unless a seam cuts it */
} OpenFigure;

typedef struct {
    RunArray runs;          /* followed by two that lie beyond all others */
    ARRAY(uint64_t) values; /* with room for those too */
    SlotArray slots;        /* of each run */
    SlotArray figures;      /* that have pixels in this row */
    RunArray gaps;
} ScanRow;

/* A run and one of the row above that it touches. */
typedef struct {
    uint32_t run, above;
    int32_t overlap;
} Touch;

typedef struct {
    Store *store;
    Status *status;
    const Request *request;
    unsigned needs;
    Box band;
    Border *border;
    int32_t y;
    ScanRow above, here;

    ARRAY(Touch) touches;
    SlotArray chosen; /* the runs or figures that a pass has picked for the next */
    ARRAY(OpenFigure) open;
    SlotArray unused;
    ChainStore chains;
    PointArray corners;
    Piece finished;
    Buffer extras; /* by slot */
} Scanner;

/* The figure that a slot has become part of. That is nearly always itself or its parent, and the
 * first step is taken without asking which. */
static inline Slot scanner_find(OpenFigure *open, Slot slot)
{
    slot = open[slot].parent;
    while (open[slot].parent != slot)
        slot = open[slot].parent = open[open[slot].parent].parent;
    return slot;
}

static inline uint8_t *scanner_extras(const Scanner *scanner, Slot slot)
{
    return scanner->extras.items + slot * scanner->request->extras_size;
}

/* The passes over a row, in their order. Labelling gives every run its figure's slot, and cannot
 * fail once there is room. */
void scanner_label_row(Scanner *scanner);
void scanner_note_border(Scanner *scanner);

#endif
