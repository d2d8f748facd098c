/* The order in which blocks are merged. Merge 0 is a block by itself. Each odd merge joins a left
 * half to a right one and each even merge a top half to a bottom one, so merge 2s completes the
 * four quadrants of a square with a side of 2^s blocks. */
#ifndef FIGURES_MILLER_STOUT_MERGES_H
#define FIGURES_MILLER_STOUT_MERGES_H

#include "figures/core/request.h"
#include "topo/subgrid.h"

enum { MOST_MERGES = 64 };

static inline Subgrid merge_subgrid(int merge)
{
    return (Subgrid){merge / 2, (merge + 1) / 2, 0};
}

/* The first merge that has both blocks. */
static inline int merge_of_blocks(Grid grid, int a, int b)
{
    int merge = 0;
    for (int rows = a / grid.cols ^ b / grid.cols, cols = a % grid.cols ^ b % grid.cols;
         rows >> merge / 2 || cols >> (merge + 1) / 2;)
        merge++;
    return merge;
}

static inline int merge_of_all(Grid grid)
{
    return merge_of_blocks(grid, 0, grid.rows * grid.cols - 1);
}

/* The first merge that has this block and that pixel. */
static inline int merge_with_pixel(const Request *request, uint64_t pixel)
{
    return merge_of_blocks(request->partition.grid, request->job->topo->block,
                           request_owner(request, pixel));
}

/* Collective: whether some rank has work left, and none has failed. */
static inline bool any_rank_has(Topology *topo, size_t work)
{
    int64_t most = (int64_t)work;
    return topo_max(topo, &most, 1) && most;
}

#endif
