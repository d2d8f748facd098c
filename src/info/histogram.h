/* Counts of keys in bounded memory. Keys share a bin if they differ only in their lowest bits, and
 * the fewest bits are given up that let the bins fit. So the result does not depend on the order of
 * the keys, nor on how they were divided among histograms that are then merged. */
#ifndef INFO_HISTOGRAM_H
#define INFO_HISTOGRAM_H

#include "base/buffer.h"
#include "base/index.h"

typedef struct {
    uint64_t low, high; /* the least and greatest key seen */
    int64_t count;
} Bin;

/* Set `most_bins`, to at least 2, and `status`, and zero the rest. */
typedef struct {
    size_t most_bins;
    Status *status;
    int lost_bits;
    ARRAY(Bin) bins;
    Index index; /* of the bins, by their keys without those bits */
} Histogram;

void histogram_add(Histogram *histogram, Bin bin);

/* Appends it as bytes that can travel, or merges such bytes into it. */
void histogram_pack(const Histogram *histogram, Buffer *packed);
void histogram_merge(Histogram *histogram, const Buffer *packed);

/* Sorts the bins. Unless they are at most `most_keys` single keys, joins them into at most `ranges`
 * of about equal count. Nothing may be added afterwards. */
void histogram_finish(Histogram *histogram, size_t most_keys, int ranges);

void histogram_free(Histogram *histogram);

#endif
