/* How an image is cut into a grid of blocks. */
#ifndef BLOCKS_PARTITION_H
#define BLOCKS_PARTITION_H

#include "base/box.h"
#include "job/job.h"

/* Grid row r holds image rows row_cuts[r] to row_cuts[r + 1] - 1, and likewise for columns. Only
 * the last rows and columns of the grid can be empty, so blocks with pixels are adjacent. */
typedef struct {
    Grid grid;
    int32_t *row_cuts, *col_cuts;
    Box block; /* this rank's. On a rank without one, all zero. */
} Partition;

/* Equal blocks whose cuts are multiples of `unit`, on a job that is connected. Not collective. */
bool partition_evenly(Partition *partition, Job *job, int32_t width, int32_t height, int32_t unit);

/* Room for the cuts of a grid. */
bool partition_make(Partition *partition, Grid grid, Status *status);

Box partition_box(const Partition *partition, int block);
int partition_block_at(const Partition *partition, int32_t col, int32_t row);
void partition_free(Partition *partition);

#endif
