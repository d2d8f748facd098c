/* The work on every pixel, a word at a time, for each set of vector instructions.
 *
 * A row of sides holds, for each column of the block, the side of the largest square whose top-left
 * corner is there: the paper's M. It can be indexed from -1, and a little past its last word. */
#ifndef MEDIAL_AXIS_KERNELS_H
#define MEDIAL_AXIS_KERNELS_H

#include "medial_axis/bitmap.h"

/* In a row that is known from the context. */
typedef struct {
    int32_t col, side;
} Square;

/* The words of one row that are not empty. */
typedef struct {
    BitmapWord *words;
    size_t count;
} WordRow;

typedef struct {
    /* Sets `sides` under the row's words, from the sides of the row below. `beyond` selected pixels
     * follow the last of the `width` columns. */
    void (*grow)(WordRow row, int32_t width, int32_t beyond, const int32_t *below, int32_t *sides);

    /* Zeroes `sides` under the row's words. */
    void (*erase)(WordRow row, int32_t *sides);

    /* Lists the row's maximal squares, with `left` added to their columns, and returns their
     * number. `squares` has room for every pixel of the words. */
    size_t (*mark)(WordRow row, int32_t left, const int32_t *above, const int32_t *sides,
                   Square *squares);
} Kernels;

const Kernels *kernels_for(mathull_vector vector);

/* From one row of sides to the next, and where in that span column 0 lies. */
enum { SIDES_MARGIN = 16 };

static inline size_t sides_stride(const Bitmap *pixels)
{
    return pixels->row_words * WORD_PIXELS + 2 * SIDES_MARGIN;
}

#endif
