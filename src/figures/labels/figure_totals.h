/* The sums that an accumulator collects for each figure, once the figures are numbered. */
#ifndef FIGURES_LABELS_FIGURE_TOTALS_H
#define FIGURES_LABELS_FIGURE_TOTALS_H

#include "figures/labels/piece_labels.h"

/* This block's share of a figure's sums, until the next call. NULL if memory or the disk fails. */
static inline void *figure_total(Accumulation *use, uint64_t address)
{
    return spool_item(&use->totals[address >= ADDRESS_FOREIGN], address & ~ADDRESS_FOREIGN,
                      use->size, true);
}

/* Collective. Joins the shares of each figure on its owner. */
void figure_totals_gather(Accumulation *use, const PieceLabels *labels);

#endif
