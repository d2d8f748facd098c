/* Pixels as rows of runs, the only form in which they leave raster/. */
#ifndef RUNS_RUNS_H
#define RUNS_RUNS_H

#include "base/array.h"

/* Columns start to end - 1 of the whole image. */
typedef struct {
    int32_t start, end;
} Run;

typedef ARRAY(Run) RunArray;

/* Runs are maximal and come from left to right. They touch only if they have different values. */
typedef struct {
    int32_t y;
    size_t count;
    const Run *runs;
    const uint64_t *values; /* one for each run, or NULL */
    size_t gap_count;
    const Run *gaps; /* nodata, masked, transparent, or in no file */
} RunRow;

#endif
