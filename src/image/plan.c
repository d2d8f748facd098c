/* Chooses the grid and its cuts: tries every shape, on tile edges and through tiles, and keeps the
 * one whose slowest block is fastest. */
#include "image/plan.h"

#include "image/workload.h"

#include <math.h>

/* The part of a tile's work that is decoding, and is repeated by every block that touches it. */
static const double decoding_share = 0.3;
/* In plain pixels, for each pixel of a seam. */
static const double level_seam_cost = 16, upright_seam_cost = 400;
/* Blocks that lie side by side take turns in the table: each row of pixels in which a figure starts
 * costs a write, measured at 10 microseconds. A block with little work has few such rows. */
static const double write_cost = 12000;

enum {
    SEAM_BYTES = 2048,     /* of memory for each column of a band, on a dense map */
    LEAST_BAND_ROWS = 256, /* a thinner band is mostly seams */
    LEAST_BANDS = 4        /* with fewer, a last wave that is half empty costs too much */
};

typedef struct {
    Workload work;
    int32_t tile_width, tile_height;
} Planner;

static double work_up_to(const Workload *work, bool rows, int32_t cut)
{
    return workload_in(work, (Box){0, 0, rows ? work->width : cut, rows ? cut : work->height});
}

/* Cuts one axis at the multiples of `unit` that come nearest to equal shares of what is left. */
static void cut_axis(const Workload *work, bool rows, int32_t unit, int parts, int32_t *cuts)
{
    int32_t length = rows ? work->height : work->width;
    int32_t units = (int32_t)divide_up(length, unit);
    int used = MIN(parts, units);
    double total = work_up_to(work, rows, length);
    int32_t previous = 0;
    cuts[0] = 0;
    for (int i = 1; i < used; i++) {
        double done = work_up_to(work, rows, previous * unit);
        double target = done + (total - done) / (used - i + 1);
        int32_t low = previous + 1;
        for (int32_t high = units - (used - i); low < high;) {
            int32_t middle = low + (high - low) / 2;
            double between = work_up_to(work, rows, middle * unit) +
                             work_up_to(work, rows, MIN((middle + 1) * unit, length));
            if (between < 2 * target)
                low = middle + 1;
            else
                high = middle;
        }
        previous = low;
        cuts[i] = low * unit;
    }
    for (int i = used; i <= parts; i++)
        cuts[i] = length;
}

static double block_cost(const Planner *planner, Grid grid, Box box)
{
    int32_t width = planner->tile_width;
    int32_t height = planner->tile_height;
    Box decoded = {box.left - box.left % width, box.top - box.top % height,
                   (int32_t)divide_up(box.right, width) * width,
                   (int32_t)divide_up(box.bottom, height) * height};
    double work = workload_in(&planner->work, box);
    double writes = fmin(write_cost * box_height(box), work);
    return (1 - decoding_share) * work + decoding_share * workload_in(&planner->work, decoded) +
           (grid.rows > 1) * level_seam_cost * box_width(box) +
           (grid.cols > 1) * (upright_seam_cost * box_height(box) + writes);
}

/* Stops as soon as it reaches `bound`. */
static double slowest_block(const Planner *planner, const Partition *trial, double bound)
{
    double slowest = 0;
    for (int block = 0; block < trial->grid.rows * trial->grid.cols && slowest < bound; block++) {
        Box box = partition_box(trial, block);
        if (!box_is_empty(box))
            slowest = fmax(slowest, block_cost(planner, trial->grid, box));
    }
    return slowest;
}

static void try_grid(const Planner *planner, Partition *trial, Partition *best, double *best_cost)
{
    const Workload *work = &planner->work;
    Grid grid = trial->grid;
    bool enough_rows = divide_up(work->height, planner->tile_height) >= grid.rows;
    bool enough_cols = divide_up(work->width, planner->tile_width) >= grid.cols;
    for (int through_cols = !enough_cols; through_cols <= (grid.cols > 1); through_cols++)
        for (int through_rows = !enough_rows; through_rows <= (grid.rows > 1); through_rows++) {
            cut_axis(work, true, through_rows ? 1 : planner->tile_height, grid.rows,
                     trial->row_cuts);
            cut_axis(work, false, through_cols ? 1 : planner->tile_width, grid.cols,
                     trial->col_cuts);
            double doubt = through_rows || through_cols ? 1.05 : 1; /* the costs are estimates */
            double cost = doubt * slowest_block(planner, trial, *best_cost);
            if (cost >= *best_cost)
                continue;
            *best_cost = cost;
            best->grid = grid;
            memcpy(best->row_cuts, trial->row_cuts, (size_t)(grid.rows + 1) * sizeof(int32_t));
            memcpy(best->col_cuts, trial->col_cuts, (size_t)(grid.cols + 1) * sizeof(int32_t));
        }
}

bool partition_plan(Partition *partition, const Image *image, int blocks, Grid grid, Status *status)
{
    const FileHeader *first = &image->sources[0].header;
    Planner planner = {.tile_width = first->tile_width, .tile_height = first->tile_height};
    Partition trial = {0};
    Grid largest = {blocks, blocks};
    if (partition_make(partition, largest, status) && partition_make(&trial, largest, status) &&
        workload_estimate(&planner.work, image, status)) {
        double best_cost = INFINITY;
        for (int cols = 1; cols <= blocks; cols++) {
            trial.grid = (Grid){blocks / cols, cols};
            if (grid.rows ? cols == grid.cols : blocks % cols == 0)
                try_grid(&planner, &trial, partition, &best_cost);
        }
    }
    free(planner.work.sums);
    partition_free(&trial);
    return status_ok(status);
}

/* All bands but the last have the same number of tile rows, so that no rank waits for another in
 * the waves of the table. */
void partition_plan_bands(Partition *partition, const Image *image, size_t memory, Status *status)
{
    int blocks = partition->grid.rows * partition->grid.cols;
    int32_t tile = image->sources[0].header.tile_height;
    int64_t most = MIN((int64_t)memory / SEAM_BYTES / image->width, PARTITION_MOST_BANDS);
    int64_t height =
        divide_up(MAX(divide_up(image->height, MAX(most, 1) * blocks), LEAST_BAND_ROWS), tile) *
        tile;
    int bands = (int)divide_up(image->height, height * blocks);
    if (blocks == 1 || bands < LEAST_BANDS)
        return;
    partition_free(partition);
    if (!partition_make(partition, (Grid){bands * blocks, 1}, status))
        return;
    partition->grid.rows = blocks;
    partition->bands = bands;
    partition->col_cuts[1] = image->width;
    int64_t whole = (int64_t)(bands - 1) * blocks; /* the last wave shares what is left */
    int64_t last = divide_up(divide_up(image->height - whole * height, blocks), tile) * tile;
    for (int64_t i = 0; i <= whole + blocks; i++)
        partition->row_cuts[i] =
            (int32_t)MIN(MIN(i, whole) * height + MAX(i - whole, 0) * last, image->height);
}
