/* Count, extremes and exact sums of the samples under each figure. A figure's sums are only as long
 * as the samples need: when one comes that is finer or larger, the sums of all figures are widened.
 */
#ifndef FIGURES_VALUES_SAMPLE_SUMS_H
#define FIGURES_VALUES_SAMPLE_SUMS_H

#include "base/exact_sums.h"
#include "figures/core/accumulator.h"

typedef struct {
    int64_t count;
    uint64_t inverse_least,
        most; /* as ranks, which grow with the value; so 0 is the start of both */
    uint64_t exact[];
} SampleSums;

typedef struct {
    Accumulation *use; /* has the totals, and their size */
    SampleType type;
    ExactRange range;
} SampleSummer;

/* Sets the accumulation's size. */
void summer_open(SampleSummer *summer, Accumulation *use, SampleType type);

/* Adds to a figure the samples in these columns, but for infinities. No run before `first` ends
 * beyond their start. */
void summer_add(SampleSummer *summer, uint64_t address, const RunRow *samples, size_t first,
                Run cols);

/* Collective. Gives the sums one size on all ranks. */
void summer_agree(SampleSummer *summer);

void summer_join(const SampleSummer *summer, SampleSums *into, const SampleSums *more);

/* The sample that has this rank. */
uint64_t sample_of_rank(SampleType type, uint64_t rank);

#endif
