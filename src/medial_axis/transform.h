/* The medial axis transform of a bitmap that is spread over the blocks, after Jenq and Sahni,
 * "Serial and parallel algorithms for the medial axis transform". A pixel's side is that of the
 * largest square of selected pixels whose top-left corner it is. */
#ifndef MEDIAL_AXIS_TRANSFORM_H
#define MEDIAL_AXIS_TRANSFORM_H

#include "image/connect.h"
#include "medial_axis/kernels.h"

/* The squares that start in one row of the block, from left to right, in the image's coordinates.
 */
typedef struct {
    int32_t y;
    const Square *maximal;
    size_t maximal_count;
    const Square *every; /* one for each selected pixel, if that is wanted */
    size_t every_count;
} SquareRow;

typedef struct {
    Job *job;
    const Partition *partition;
    const Bitmap *pixels;
    bool wants_every_square;

    /* Gets the block's rows from top to bottom, but for those without a selected pixel. */
    void (*take)(const SquareRow *row, void *user);
    void *user;
} Transform;

/* The methods. Each is collective, also after a failure. */
void transform_by_sweep(const Transform *transform);
void transform_by_doubling(const Transform *transform);
void transform_by_two_passes(const Transform *transform);

/* What a rank needs for each pixel of its block, if all are selected. */
int doubling_bytes_per_pixel(const Partition *partition);
int two_pass_bytes_per_pixel(const Partition *partition);

static inline Box whole_image(const Partition *partition)
{
    Grid grid = partition->grid;
    return (Box){0, 0, partition->col_cuts[grid.cols], partition->row_cuts[grid.rows]};
}

#endif
