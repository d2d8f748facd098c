/* Runs the accumulators that need the figure of every pixel. */
#ifndef FIGURES_LABELS_COLLECT_H
#define FIGURES_LABELS_COLLECT_H

#include "figures/labels/piece_labels.h"

/* Collective. All that have `add_labels` share one reading of the block. */
void accumulations_collect(PieceLabels *labels);

#endif
