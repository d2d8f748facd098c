/* The labels of figures that need not be connected, for one stripe of rows after another. */
#ifndef FIGURES_LABELS_VALUE_LABELS_H
#define FIGURES_LABELS_VALUE_LABELS_H

#include "figures/labels/piece_labels.h"

/* Zeroed, it stands above the block. */
typedef struct {
    size_t next_stripe;
    Index values; /* of this block's own figures */
    ARRAY(Label) labels;
} ValueLabels;

void value_labels_advance(ValueLabels *known, const PieceLabels *labels, int32_t row);

/* NULL if the scan met no such value there. */
const Label *value_labels_find(const ValueLabels *known, const PieceLabels *labels, uint64_t value);

void value_labels_free(ValueLabels *known);

#endif
