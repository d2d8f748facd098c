#include "info/histogram.h"

static Bin bin_around(Bin a, Bin b)
{
    return (Bin){MIN(a.low, b.low), MAX(a.high, b.high), a.count + b.count};
}

static void put(Histogram *histogram, Bin bin)
{
    uint64_t key = bin.low >> histogram->lost_bits;
    size_t at = index_find(&histogram->index, key);
    if (at < histogram->bins.count)
        histogram->bins.items[at] = bin_around(histogram->bins.items[at], bin);
    else if (status_ok(histogram->status) &&
             index_add(&histogram->index, key, histogram->status) != INDEX_NONE)
        array_push(&histogram->bins, bin, histogram->status);
}

/* The bins move towards the front, so they can be put anew where they are. */
static void coarsen(Histogram *histogram, int lost_bits)
{
    size_t count = histogram->bins.count;
    histogram->lost_bits = lost_bits;
    histogram->bins.count = 0;
    index_free(&histogram->index);
    for (size_t i = 0; i < count; i++)
        put(histogram, histogram->bins.items[i]);
}

void histogram_add(Histogram *histogram, Bin bin)
{
    put(histogram, bin);
    while (histogram->bins.count > histogram->most_bins)
        coarsen(histogram, histogram->lost_bits + 1);
}

void histogram_pack(const Histogram *histogram, Buffer *packed)
{
    buffer_append(packed, &(int64_t){histogram->lost_bits}, sizeof(int64_t), histogram->status);
    buffer_append(packed, histogram->bins.items, histogram->bins.count * sizeof(Bin),
                  histogram->status);
}

void histogram_merge(Histogram *histogram, const Buffer *packed)
{
    const int64_t *lost_bits = (const int64_t *)packed->items;
    const Bin *bins = (const Bin *)(lost_bits + 1);
    if (*lost_bits > histogram->lost_bits)
        coarsen(histogram, (int)*lost_bits);
    for (size_t i = 0; i < (packed->count - sizeof *lost_bits) / sizeof *bins; i++)
        histogram_add(histogram, bins[i]);
}

static int compare_bins(const void *a, const void *b)
{
    return COMPARE(((const Bin *)a)->low, ((const Bin *)b)->low);
}

void histogram_finish(Histogram *histogram, size_t most_keys, int ranges)
{
    Bin *bins = histogram->bins.items;
    size_t count = histogram->bins.count;
    if (count)
        qsort(bins, count, sizeof *bins, compare_bins);
    if (!histogram->lost_bits && count <= most_keys)
        return;
    int64_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += bins[i].count;

    /* A bin joins the range in which its middle falls. */
    size_t kept = 0;
    int64_t before = 0;
    int last_range = -1;
    for (size_t i = 0; i < count && total; i++) {
        Bin bin = bins[i];
        int range = (int)((Int128)(before + bin.count / 2) * ranges / total);
        if (range == last_range)
            bins[kept - 1] = bin_around(bins[kept - 1], bin);
        else
            bins[kept++] = bin;
        last_range = range;
        before += bin.count;
    }
    histogram->bins.count = kept;
}

void histogram_free(Histogram *histogram)
{
    array_free(&histogram->bins);
    index_free(&histogram->index);
}
