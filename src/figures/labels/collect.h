/* Runs the accumulators that need the figure of every pixel. */
#ifndef FIGURES_LABELS_COLLECT_H
#define FIGURES_LABELS_COLLECT_H

#include "figures/labels/piece_labels.h"

/* Collective. All that have `add_labels` share one reading of the block. */
void accumulations_collect(PieceLabels *labels);

/* As figure_total, for a caller that knows the size: a constant spares two divisions. */
static inline void *figure_total_sized(Accumulation *use, uint64_t address, size_t size)
{
    return spool_item(&use->totals[address >= ADDRESS_FOREIGN], address & ~ADDRESS_FOREIGN, size,
                      true);
}

#endif
