#include "union/splitters.h"

enum { SAMPLES_PER_BLOCK = 96 };

void coordinates_make_distinct(Coordinates *coordinates, Status *status)
{
    size_t count = coordinates->count;
    coordinates->count = 0;
    Keyed *keys = memory_new(count, sizeof *keys, status);
    if (!keys)
        return;
    int64_t least = INT64_MAX; /* keys that start at 0 need fewer passes */
    for (size_t i = 0; i < count; i++)
        least = MIN(least, coordinates->items[i]);
    for (size_t i = 0; i < count; i++)
        keys[i].key = (uint64_t)coordinates->items[i] - (uint64_t)least;
    if (sort_keyed(keys, count, status))
        for (size_t i = 0; i < count; i++)
            if (i == 0 || keys[i].key != keys[i - 1].key)
                coordinates->items[coordinates->count++] = (int64_t)(keys[i].key + (uint64_t)least);
    free(keys);
}

static void join_samples(Buffer *into, const Buffer *child, void *status)
{
    buffer_append(into, child->items, child->count, status);
}

Buffer splitters_sample(Job *job, const void *items, size_t count, size_t size)
{
    Grid grid = job->topo->layout.grid;
    Buffer sample = {0};
    int64_t total = (int64_t)count;
    if (!topo_sum(job->topo, &total, 1))
        return sample;
    size_t stride = (size_t)(total / ((int64_t)SAMPLES_PER_BLOCK * grid.rows * grid.cols) + 1);
    for (size_t start = 0; start < count; start += stride) {
        /* At random within the stride, as the items may repeat a pattern. */
        size_t chosen = start + hash_mix(start + (size_t)job->topo->rank) % stride;
        if (chosen < count)
            buffer_append(&sample, (const uint8_t *)items + chosen * size, size, &job->status);
    }
    topo_reduce(job->topo, &sample, join_samples, &job->status);
    if (!job_is_root(job) || !job_ok(job))
        array_free(&sample);
    return sample;
}

void splitters_choose(KeyedArray *sample, int parts, int64_t *cuts, Status *status)
{
    Keyed *keys = sample->items;
    if (!sort_keyed(keys, sample->count, status))
        return;
    /* No cut can part equal coordinates, so a great many of them must not use the cuts up. */
    size_t most_repeats = sample->count / (8 * (size_t)parts) + 1;
    size_t kept = 0;
    for (size_t i = 0; i < sample->count; i++)
        if (kept < most_repeats || keys[kept - most_repeats].key != keys[i].key)
            keys[kept++] = keys[i];
    for (int part = 1; part < parts; part++)
        cuts[part] = kept ? coordinate_of_key(keys[kept * (size_t)part / (size_t)parts].key) : 0;
    sample->count = 0;
}

void mail_unwrap(Buffer *mail)
{
    size_t size = 0;
    for (Parcel *parcel = mail_next(mail, NULL), *next = NULL; parcel; parcel = next) {
        size_t length = parcel->size;
        next = mail_next(mail, parcel);
        memmove(mail->items + size, parcel_data(parcel), length);
        size += length;
    }
    mail->count = size;
}
