/* How an image is cut into a grid of blocks. */
#ifndef BLOCKS_PARTITION_H
#define BLOCKS_PARTITION_H

#include "base/box.h"
#include "job/job.h"

enum { PARTITION_MOST_BANDS = 32 };

/* Grid row r holds image rows row_cuts[r] to row_cuts[r + 1] - 1, and likewise for columns. Only
 * the last rows and columns of the grid can be empty, so blocks with pixels are adjacent.
 *
 * A grid of one column may have several bands to a block. They are dealt back and forth, to blocks
 * 0, 1, 2, 2, 1, 0, 0, 1, ..., so that adjacent bands have the same block or adjacent ones. */
typedef struct {
    Grid grid;
    int bands; /* to a block; `row_cuts` has those of all */
    int32_t *row_cuts, *col_cuts;
    Box block; /* this rank's, or its first band. On a rank without one, all zero. */
} Partition;

/* Equal blocks whose cuts are multiples of `unit`, on a job that is connected. Not collective. */
bool partition_evenly(Partition *partition, Job *job, int32_t width, int32_t height, int32_t unit);

/* Room for the cuts of a grid, with one band to a block. */
bool partition_make(Partition *partition, Grid grid, Status *status);

Box partition_box(const Partition *partition, int block);
Box partition_band(const Partition *partition, int block, int band);
/* Among the bands of its block. */
int partition_band_at(const Partition *partition, int32_t row);
int partition_block_at(const Partition *partition, int32_t col, int32_t row);
void partition_free(Partition *partition);

#endif
