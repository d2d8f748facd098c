/* What a block learns from the others about the pixels beyond its edges. Everything here is
 * collective, and sends a number for each pixel of the block's border. */
#ifndef MEDIAL_AXIS_BORDERS_H
#define MEDIAL_AXIS_BORDERS_H

#include "medial_axis/transform.h"

/* For each row, how many selected pixels follow the block's right edge; for each column, how many
 * follow its bottom edge. Jenq and Sahni's R, by the scan of their Figure 11. */
void border_runs_east(const Transform *transform, int32_t *lengths);
void border_runs_south(const Transform *transform, int32_t *lengths);

/* The block lies on width + height - 1 diagonals, counted from its bottom-left corner. Replaces the
 * value of each by the least that the blocks further down that diagonal have, or INT32_MAX. */
void border_least_down_diagonals(const Transform *transform, int32_t *values);

/* Replaces the sides in the block's last column and row by those just outside its first.
 * row[-1] gets the side beyond the top-left corner. */
void border_pass_sides(const Transform *transform, int32_t *column, int32_t *row);

#endif
