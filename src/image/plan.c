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

/* The edges of tiles along one axis. In a window, the first tile starts before the image. */
typedef struct {
    int32_t size, before;
} TileEdges;

typedef struct {
    Workload work;
    TileEdges cols, rows;
} Planner;

static TileEdges edges_of(int32_t start, int32_t size)
{
    return (TileEdges){size, start < 0 ? -start % size : 0};
}

static int32_t tiles_up_to(TileEdges edges, int32_t end)
{
    return (int32_t)divide_up(end + edges.before, edges.size);
}

static int32_t edge_at(TileEdges edges, int32_t tile)
{
    return MAX(tile * edges.size - edges.before, 0);
}

static double work_up_to(const Workload *work, bool rows, int32_t cut)
{
    return workload_before(work, rows ? work->width : cut, rows ? cut : work->height);
}

/* Cuts one axis at the edges that come nearest to equal shares of what is left. */
static void cut_axis(const Workload *work, bool rows, TileEdges edges, int parts, int32_t *cuts)
{
    int32_t length = rows ? work->height : work->width;
    int32_t units = tiles_up_to(edges, length);
    int used = MIN(parts, units);
    double total = work_up_to(work, rows, length);
    int32_t previous = 0;
    cuts[0] = 0;
    for (int i = 1; i < used; i++) {
        double done = work_up_to(work, rows, edge_at(edges, previous));
        double target = done + (total - done) / (used - i + 1);
        int32_t low = previous + 1;
        for (int32_t high = units - (used - i); low < high;) {
            int32_t middle = low + (high - low) / 2;
            double between = work_up_to(work, rows, edge_at(edges, middle)) +
                             work_up_to(work, rows, MIN(edge_at(edges, middle + 1), length));
            if (between < 2 * target)
                low = middle + 1;
            else
                high = middle;
        }
        previous = low;
        cuts[i] = edge_at(edges, low);
    }
    for (int i = used; i <= parts; i++)
        cuts[i] = length;
}

static double block_cost(const Planner *planner, Grid grid, Box box)
{
    TileEdges cols = planner->cols;
    TileEdges rows = planner->rows;
    Box decoded = {edge_at(cols, tiles_up_to(cols, box.left + 1) - 1),
                   edge_at(rows, tiles_up_to(rows, box.top + 1) - 1),
                   edge_at(cols, tiles_up_to(cols, box.right)),
                   edge_at(rows, tiles_up_to(rows, box.bottom))};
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
    TileEdges anywhere = {.size = 1};
    bool enough_rows = tiles_up_to(planner->rows, work->height) >= grid.rows;
    bool enough_cols = tiles_up_to(planner->cols, work->width) >= grid.cols;
    for (int through_cols = !enough_cols; through_cols <= (grid.cols > 1); through_cols++) {
        cut_axis(work, false, through_cols ? anywhere : planner->cols, grid.cols, trial->col_cuts);
        for (int through_rows = !enough_rows; through_rows <= (grid.rows > 1); through_rows++) {
            cut_axis(work, true, through_rows ? anywhere : planner->rows, grid.rows,
                     trial->row_cuts);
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
}

bool partition_plan(Partition *partition, const Image *image, int blocks, Grid grid, Status *status)
{
    const FileHeader *first = &image->sources[0].header;
    Planner planner = {.cols = edges_of(first->box.left, first->tile_width),
                       .rows = edges_of(first->box.top, first->tile_height)};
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
    const FileHeader *first = &image->sources[0].header;
    int32_t tile = first->tile_height;
    int32_t before = edges_of(first->box.top, tile).before;
    int32_t rows = before + image->height;
    int64_t most = MIN((int64_t)memory / SEAM_BYTES / image->width, PARTITION_MOST_BANDS);
    int64_t height =
        divide_up(MAX(divide_up(rows, MAX(most, 1) * blocks), LEAST_BAND_ROWS), tile) * tile;
    int bands = (int)divide_up(rows, height * blocks);
    if (blocks == 1 || bands < LEAST_BANDS)
        return;
    partition_free(partition);
    if (!partition_make(partition, (Grid){bands * blocks, 1}, status))
        return;
    partition->grid.rows = blocks;
    partition->bands = bands;
    partition->col_cuts[1] = image->width;
    int64_t whole = (int64_t)(bands - 1) * blocks; /* the last wave shares what is left */
    int64_t last = divide_up(divide_up(rows - whole * height, blocks), tile) * tile;
    for (int64_t i = 1; i <= whole + blocks; i++)
        partition->row_cuts[i] =
            (int32_t)MIN(MIN(i, whole) * height + MAX(i - whole, 0) * last, rows) - before;
}
