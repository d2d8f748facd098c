/* The figure that each piece has become part of. */
#ifndef FIGURES_LABELS_PIECE_LABELS_H
#define FIGURES_LABELS_PIECE_LABELS_H

#include "figures/core/store.h"

/* An address finds a figure's data on this rank. It is the figure's `number` if the figure is this
 * block's own, and else ADDRESS_FOREIGN plus its index in `foreign`. */
#define ADDRESS_FOREIGN (UINT64_C(1) << 63)

typedef struct {
    uint64_t id; /* 0 if the figure is left out */
    uint64_t address;
} Label;

typedef struct {
    uint64_t first;
    int owner;
} ForeignFigure;

typedef struct PieceLabels {
    Store *store;
    Spool by_place;         /* of connected figures */
    ARRAY(Label) by_merged; /* for each of the store's `merged` */

    ARRAY(ForeignFigure) foreign; /* other blocks' wanted figures that have pixels in this one */
    Spool *homes; /* this block's wanted figures that may have some in others, in order */
    uint64_t home_count;
} PieceLabels;

/* Collective, after store_number in a request with NEED_LABELS. The labels must not move. */
void piece_labels_find(PieceLabels *labels, Store *store);

/* Accepts labels that are zeroed. */
void piece_labels_free(PieceLabels *labels);

/* On its owner: of a figure that other blocks have pixels of, or that need not be connected. */
Label label_of_home(const PieceLabels *labels, uint64_t first);

#endif
