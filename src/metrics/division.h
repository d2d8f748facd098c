/* How an image is divided into landscapes, and the numbers by which they and their classes go. */
#ifndef METRICS_DIVISION_H
#define METRICS_DIVISION_H

#include "blocks/partition.h"
#include "geo/georef.h"

#include <mathull/metrics.h>

/* A kind is a class in a landscape. Landscapes are numbered in the order of the table, and classes
 * by their places in the legend, so kinds sort as rows do. */
enum { CLASS_BITS = 12, LANDSCAPE_BITS = 64 - 2 * CLASS_BITS };
_Static_assert(MATHULL_MOST_CLASSES == 1 << CLASS_BITS, "a class must fit in its bits");

static inline uint64_t kind_of(uint64_t landscape, uint64_t class)
{
    return landscape << CLASS_BITS | class;
}

static inline uint64_t kind_landscape(uint64_t kind)
{
    return kind >> CLASS_BITS;
}

static inline uint32_t kind_class(uint64_t kind)
{
    return kind & (MATHULL_MOST_CLASSES - 1);
}

typedef enum { DIVISION_NONE, DIVISION_CELLS, DIVISION_ZONES } DivisionKind;

/* Without cells, there is one cell, which is the whole image. */
typedef struct {
    DivisionKind kind;
    Box image;
    int32_t cell_width, cell_height;
    int32_t cols, rows;
} Division;

static inline DivisionKind division_kind(const mathull_metrics_options *options)
{
    if (options->cells)
        return DIVISION_CELLS;
    return options->zones ? DIVISION_ZONES : DIVISION_NONE;
}

/* Not collective. */
bool division_make(Division *division, Job *job, const mathull_metrics_options *options,
                   const Georef *georef, Box image);

/* A cell's pixels. */
Box division_cell(const Division *division, uint64_t landscape);

/* The pixels of the cells that lie wholly in a block. Without cells, none. */
Box division_inner(const Division *division, Box block);

/* A cell belongs to the block of its first pixel. This gives the same as a partition of an image
 * whose pixels are the cells. Free it whatever this returns. */
bool division_partition(const Division *division, const Partition *pixels, int block,
                        Partition *cells, Status *status);

#endif
