#include "blocks/partition.h"

bool partition_make(Partition *partition, Grid grid, Status *status)
{
    *partition = (Partition){
        .grid = grid,
        .bands = 1,
        .row_cuts = memory_new((size_t)grid.rows + 1, sizeof *partition->row_cuts, status),
        .col_cuts = memory_new((size_t)grid.cols + 1, sizeof *partition->col_cuts, status)};
    return partition->row_cuts && partition->col_cuts;
}

static void cut_evenly(int32_t *cuts, int parts, int32_t length, int32_t unit)
{
    int64_t units = divide_up(length, unit);
    int64_t used = MAX(MIN(parts, units), 1);
    for (int i = 0; i <= parts; i++)
        cuts[i] = (int32_t)MIN(units * MIN(i, used) / used * unit, length);
}

bool partition_evenly(Partition *partition, Job *job, int32_t width, int32_t height, int32_t unit)
{
    Grid grid = job->topo->layout.grid;
    if (!partition_make(partition, grid, &job->status))
        return false;
    cut_evenly(partition->row_cuts, grid.rows, height, unit);
    cut_evenly(partition->col_cuts, grid.cols, width, unit);
    partition->block = partition_box(partition, job->topo->block);
    return true;
}

Box partition_band(const Partition *partition, int block, int band)
{
    if (block == TOPO_NONE)
        return (Box){0};
    Grid grid = partition->grid;
    int row = band % 2 ? grid.rows - 1 - block : block / grid.cols;
    const int32_t *rows = partition->row_cuts + band * grid.rows + row;
    const int32_t *cols = partition->col_cuts + block % grid.cols;
    return (Box){cols[0], rows[0], cols[1], rows[1]};
}

Box partition_box(const Partition *partition, int block)
{
    return partition_band(partition, block, 0);
}

static int part_at(const int32_t *cuts, int parts, int32_t at)
{
    int low = 0;
    for (int high = parts - 1; low < high;) {
        int middle = (low + high) / 2;
        if (cuts[middle + 1] > at)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

int partition_band_at(const Partition *partition, int32_t row)
{
    int rows = partition->grid.rows;
    return partition->bands == 1
               ? 0
               : part_at(partition->row_cuts, rows * partition->bands, row) / rows;
}

int partition_block_at(const Partition *partition, int32_t col, int32_t row)
{
    Grid grid = partition->grid;
    int part = part_at(partition->row_cuts, grid.rows * partition->bands, row);
    int grid_row = part / grid.rows % 2 ? grid.rows - 1 - part % grid.rows : part % grid.rows;
    return grid_row * grid.cols + part_at(partition->col_cuts, grid.cols, col);
}

void partition_free(Partition *partition)
{
    free(partition->row_cuts);
    free(partition->col_cuts);
    *partition = (Partition){0};
}
