/* Reads the block a second time, and tells the figure of every run. No image of labels exists: a
 * run has the label of one above that it touches, or else that of the scan's next piece. */
#ifndef FIGURES_LABELS_LABEL_READER_H
#define FIGURES_LABELS_LABEL_READER_H

#include "figures/labels/piece_labels.h"

typedef struct LabelReader LabelReader;

/* Figures under --min-pixels are left out. Runs of one figure never touch within a row. */
typedef struct LabelRow {
    RunRow row;                /* its values are ids; it has gaps for a picture */
    const uint64_t *addresses; /* for each run */
    const uint64_t *samples; /* likewise: its value, or 0 where values do not tell figures apart */
} LabelRow;

/* Nothing here is collective. NULL if the job has failed, which the other functions accept. */
LabelReader *label_reader_open(PieceLabels *labels);

/* Every row of the block in turn, each until the next call. NULL after the last or a failure. */
const LabelRow *label_reader_next(LabelReader *reader);

void label_reader_close(LabelReader **handle);

#endif
