#include "image/connect.h"

#include "image/plan.h"
#include "job/setup.h"

#include <math.h>

static bool share_plan(Partition *partition, Job *job)
{
    Status *status = &job->status;
    Buffer plan = {0};
    Grid cuts = {partition->grid.rows * partition->bands, partition->grid.cols};
    if (job->rank == 0 && job_ok(job)) {
        buffer_append(&plan, partition, sizeof *partition, status);
        buffer_append(&plan, partition->row_cuts, (size_t)(cuts.rows + 1) * sizeof(int32_t),
                      status);
        buffer_append(&plan, partition->col_cuts, (size_t)(cuts.cols + 1) * sizeof(int32_t),
                      status);
    }
    const Partition *roots =
        setup_broadcast(job, &plan) && job->rank != 0 ? (Partition *)plan.items : NULL;
    if (roots)
        cuts = (Grid){roots->grid.rows * roots->bands, roots->grid.cols};
    if (roots && partition_make(partition, cuts, status)) {
        const int32_t *rows = (const int32_t *)(roots + 1);
        memcpy(partition->row_cuts, rows, (size_t)(cuts.rows + 1) * sizeof *rows);
        memcpy(partition->col_cuts, rows + cuts.rows + 1, (size_t)(cuts.cols + 1) * sizeof *rows);
        partition->grid = roots->grid;
        partition->bands = roots->bands;
    }
    array_free(&plan);
    return job_agree(job);
}

static bool connect_on_files(Partition *partition, Job *job, const Image *image, bool in_bands)
{
    Layout layout = job_layout(job);
    int blocks = topo_block_count(layout, job->size, &job->status);
    int side = (int)lround(sqrt(blocks));
    if (job->rank == 0 && job_ok(job))
        partition_plan(partition, image, blocks,
                       layout.dedicated ? (Grid){side, side} : layout.grid, &job->status);
    if (job->rank == 0 && job_ok(job) && in_bands && !job_has_fixed_grid(job) && !layout.dedicated)
        partition_plan_bands(partition, image, job_memory(job), &job->status);
    return share_plan(partition, job) && job_connect(job, partition->grid);
}

static int compare_cuts(const void *a, const void *b)
{
    return COMPARE(*(const int32_t *)a, *(const int32_t *)b);
}

/* Sorts the starts, drops repeats and adds the end. Returns the number of parts. */
static int cuts_of_starts(int32_t *cuts, int count, int32_t end)
{
    qsort(cuts, (size_t)count, sizeof *cuts, compare_cuts);
    int parts = 0;
    for (int i = 0; i < count; i++)
        if (!parts || cuts[i] != cuts[parts - 1])
            cuts[parts++] = cuts[i];
    cuts[parts] = end;
    return parts;
}

/* The grid that the caller's blocks form. */
static bool find_grid(Partition *partition, const Image *image, int blocks, Status *status)
{
    const Box *boxes = image->blocks.items;
    int ranks = (int)image->blocks.count;
    if (!partition_make(partition, (Grid){ranks, ranks}, status))
        return false;
    int count = 0;
    for (int rank = 0; rank < ranks; rank++)
        if (!box_is_empty(boxes[rank])) {
            partition->row_cuts[count] = boxes[rank].top;
            partition->col_cuts[count++] = boxes[rank].left;
        }
    if (!count || count != blocks)
        return status_misuse(status, "%d ranks hold pixels, but the topology has %d blocks", count,
                             blocks);
    Grid grid = partition->grid = (Grid){cuts_of_starts(partition->row_cuts, count, image->height),
                                         cuts_of_starts(partition->col_cuts, count, image->width)};
    bool *taken = memory_new((size_t)count, sizeof *taken, status);
    bool fits = taken && (int64_t)grid.rows * grid.cols == count && !partition->row_cuts[0] &&
                !partition->col_cuts[0];
    for (int rank = 0; rank < ranks && fits; rank++) {
        if (box_is_empty(boxes[rank]))
            continue;
        int block = partition_block_at(partition, boxes[rank].left, boxes[rank].top);
        Box box = partition_box(partition, block);
        fits = !taken[block] && box.right == boxes[rank].right && box.bottom == boxes[rank].bottom;
        taken[block] = true;
    }
    free(taken);
    return fits || status_misuse(status, "the blocks do not form a grid that starts at (0, 0)");
}

/* Every thread can read all of the caller's one block. */
static bool share_out_block(Partition *partition, Job *job, const Image *image)
{
    if (image->block.col || image->block.row)
        status_misuse(&job->status, "the blocks do not form a grid that starts at (0, 0)");
    if (!job_connect(job, (Grid){job->size, 1}))
        return false;
    partition_evenly(partition, job, image->width, image->height, 1);
    return job_agree(job);
}

static bool connect_on_blocks(Partition *partition, Job *job, const Image *image)
{
    if (job->pool && image->blocks.count == 1)
        return share_out_block(partition, job, image);
    int blocks = topo_block_count(job_layout(job), job->size, &job->status);
    if (image->blocks.count != (size_t)job->size)
        status_misuse(&job->status, "the image was made on other ranks");
    int block = TOPO_NONE;
    if (job_ok(job) && find_grid(partition, image, blocks, &job->status) && image->block.width)
        block = partition_block_at(partition, image->block.col, image->block.row);
    return job_agree(job) && job_connect_at(job, partition->grid, block);
}

/* A row of tiles that is a large part of the budget comes out of it. */
static void leave_room_for_tiles(Job *job, const Image *image, Box block)
{
    size_t tiles = image_tile_row_bytes(image, box_width(block));
    size_t *allowance = &job->scratch.allowance;
    job->is_short_of_memory = job->options.memory_bytes > 0 && tiles > job_memory(job) / 8;
    if (job->is_short_of_memory)
        *allowance -= MIN(tiles + tiles / 4, *allowance / 4 * 3);
}

static bool cut_and_connect(Partition *partition, Job *job, const Image *image, bool in_bands)
{
    *partition = (Partition){0};
    image_declare_inputs(image, job);
    if (!(image->source_count ? connect_on_files(partition, job, image, in_bands)
                              : connect_on_blocks(partition, job, image)))
        return false;
    partition->block = partition_box(partition, job->topo->block);
    leave_room_for_tiles(job, image, partition->block);
    if (job->description)
        job->description->bands = partition->bands;
    return true;
}

bool partition_connect(Partition *partition, Job *job, const Image *image)
{
    return cut_and_connect(partition, job, image, false);
}

bool partition_connect_in_bands(Partition *partition, Job *job, const Image *image)
{
    return cut_and_connect(partition, job, image, true);
}
