/* Turns a row of samples into the runs of those that are selected. */
#ifndef RUNS_FIND_RUNS_H
#define RUNS_FIND_RUNS_H

#include "runs/run_list.h"
#include "runs/selection.h"

/* A row must have this many readable bytes before and after it. What they hold does not matter. */
enum { ROW_MARGIN = 512 };

typedef struct {
    ValueSet values; /* a view */
    uint64_t bits;   /* as in a Selection */
    SampleType type;
    bool keeps_values; /* and ends a run where the value changes */
    mathull_vector vector;
} RunFinder;

/* Appends the runs of the columns `cols`, whose first sample is at `samples`. */
bool find_runs(const RunFinder *finder, const uint8_t *samples, Run cols, RunList *out,
               Status *status);

#endif
