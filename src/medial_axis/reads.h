/* Random access reads within a column of blocks. Jenq and Sahni (section 4.3) observe that the
 * places read rise with the reader's row, so the reads need no sort. Here the pixels of one column
 * join their reads from one block into one span. */
#ifndef MEDIAL_AXIS_READS_H
#define MEDIAL_AXIS_READS_H

#include "job/job.h"

/* Places first to last in column x of a block. */
typedef struct {
    int32_t x, first, last;
} ColumnSpan;

/* values[i] is at place first + i. */
typedef struct {
    int32_t first, count;
    const int32_t *values;
} Slice;

/* How a block answers a span. */
typedef Slice Supply(ColumnSpan span, void *user);

typedef struct Reads Reads;

/* NULL after a failure. Neither is collective. */
Reads *reads_open(Job *job);
void reads_close(Reads **reads);

/* `holder` is a row of the grid. Columns must not fall from one call to the next. */
void reads_want(Reads *reads, int holder, int32_t x, int32_t place);

/* Collective: sends what was wanted, and answers the others. Returns whether the job is fine. */
bool reads_fetch(Reads *reads, Supply *supply, void *user);

/* The answer for a column that was wanted. Columns must not fall here either. */
Slice reads_slice(Reads *reads, int holder, int32_t x);

static inline int32_t reads_value(Reads *reads, int holder, int32_t x, int32_t place)
{
    Slice slice = reads_slice(reads, holder, x);
    return slice.values[place - slice.first];
}

#endif
