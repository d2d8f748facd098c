/* The state of the scan over one block: two rows of runs, and the figures that are open there. */
#ifndef FIGURES_SCANNER_H
#define FIGURES_SCANNER_H

#include "figures/census.h"
#include "figures/chain.h"
#include "figures/weights.h"

typedef uint32_t Slot;
typedef ARRAY(Slot) SlotArray;

typedef struct {
    Slot parent;         /* itself, until another figure takes it in */
    int32_t row;         /* the last in which it has pixels */
    int32_t left, right; /* its outermost pixels there; without NEED_HULL, anywhere */
    Sums sums;
    Chain sides[2]; /* of the rows above that one */
    uint64_t first, value;
    Ticket ticket;
    bool is_cut; /* by a seam */
} OpenFigure;

typedef struct {
    RunArray runs; /* followed by one that lies beyond all others */
    ARRAY(uint64_t) values;
    SlotArray slots;   /* of each run */
    SlotArray figures; /* that have pixels in this row, some of them taken in since */
    RunArray gaps;
} ScanRow;

typedef struct {
    Census *census;
    Status *status;
    unsigned needs;
    int32_t y;
    ScanRow above, here;

    ARRAY(OpenFigure) open;
    SlotArray unused;
    ChainStore chains;
    PointArray corners;

    ARRAY(Extras) extras; /* by slot, for NEED_EXTRAS */
    Weights weights;
} Scanner;

/* The figure that a slot has become part of. */
static inline Slot scanner_find(OpenFigure *open, Slot slot)
{
    while (open[slot].parent != slot)
        slot = open[slot].parent = open[open[slot].parent].parent;
    return slot;
}

/* Each follows the labelling of a row. */
void scanner_note_border(Scanner *scanner);
void scanner_add_extras(Scanner *scanner);

#endif
