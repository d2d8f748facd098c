#include "info/values.h"

#include "image/reader.h"
#include "info/histogram.h"

enum {
    FINE_BINS = 4096, /* from which the ranges are put together */
    RANGES = 16
};

/* Keys sort as the samples do: the sign bit is flipped, and all bits of a negative float. */
typedef struct {
    uint64_t sign, flipped_if_negative;
} KeyOrder;

static KeyOrder key_order(SampleType type)
{
    uint64_t top = UINT64_C(1) << (8 * sample_bytes(type) - 1);
    if (sample_is_float(type))
        return (KeyOrder){top, top - 1};
    return (KeyOrder){sample_is_signed(type) ? top : 0, 0};
}

static uint64_t key_of(KeyOrder order, uint64_t value)
{
    return value ^ order.sign ^ (value & order.sign ? order.flipped_if_negative : 0);
}

static uint64_t value_of(KeyOrder order, uint64_t key)
{
    return key ^ order.sign ^ (key & order.sign ? 0 : order.flipped_if_negative);
}

static int64_t count_block(Job *job, const Image *image, const Selection *selection, Box block,
                           Histogram *histogram)
{
    KeyOrder order = key_order(image->type);
    int64_t nodata = 0;
    RunReader *reader = run_reader_open(job, image, selection, READ_VALUES | READ_GAPS);
    run_reader_start(reader, block);
    for (const RunRow *row; (row = run_reader_next(reader));) {
        for (size_t i = 0; i < row->count; i++) {
            uint64_t key = key_of(order, row->values[i]);
            histogram_add(histogram, (Bin){key, key, row->runs[i].end - row->runs[i].start});
        }
        for (size_t i = 0; i < row->gap_count; i++)
            nodata += row->gaps[i].end - row->gaps[i].start;
        if (row->y % 256 == 0)
            job_progress(job, "count", (double)(row->y - block.top) / box_height(block));
    }
    job_progress(job, "count", 1);
    run_reader_close(&reader);
    return nodata;
}

static void join_histograms(Buffer *into, const Buffer *child, void *histogram)
{
    histogram_merge(histogram, child);
    into->count = 0;
    histogram_pack(histogram, into);
}

int64_t values_count(Job *job, const Image *image, const Selection *selection, Box block,
                     int most_values, Buffer *counts)
{
    counters_phase(&job->counters, "count");
    Histogram histogram = {.most_bins = (size_t)MAX(most_values, FINE_BINS),
                           .status = &job->status};
    int64_t nodata = count_block(job, image, selection, block, &histogram);

    counters_phase(&job->counters, "merge");
    Buffer packed = {0};
    histogram_pack(&histogram, &packed);
    topo_reduce(job->topo, &packed, join_histograms, &histogram);
    topo_sum(job->topo, &nodata, 1);
    array_free(&packed);

    KeyOrder order = key_order(image->type);
    histogram_finish(&histogram, (size_t)most_values, RANGES);
    for (size_t i = 0; i < histogram.bins.count && job_is_root(job); i++) {
        Bin bin = histogram.bins.items[i];
        mathull_value_count count = {sample_cell(image->type, value_of(order, bin.low)),
                                     sample_cell(image->type, value_of(order, bin.high)),
                                     bin.count};
        buffer_append(counts, &count, sizeof count, &job->status);
    }
    histogram_free(&histogram);
    return nodata;
}
