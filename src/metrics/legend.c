#include "metrics/legend.h"

static uint64_t sign_bit(SampleType type)
{
    return UINT64_C(1) << (8 * sample_bytes(type) - 1);
}

/* A float is a sign and a size, which becomes an offset from the middle. So -0 and 0 meet. */
static uint64_t key_of_value(SampleType type, uint64_t value)
{
    uint64_t sign = sign_bit(type);
    if (sample_is_float(type))
        return value & sign ? sign - (value ^ sign) : sign + value;
    return sample_is_signed(type) ? value ^ sign : value;
}

static uint64_t value_of_key(SampleType type, uint64_t key)
{
    uint64_t sign = sign_bit(type);
    if (sample_is_float(type))
        return key < sign ? sign | (sign - key) : key - sign;
    return sample_is_signed(type) ? key ^ sign : key;
}

static bool check_count(const Legend *legend, size_t count)
{
    return count <= legend->most ||
           status_fail(&legend->job->status, "%s: it has more than %zu different values, %s",
                       legend->name, legend->most, legend->advice);
}

uint32_t legend_look_up(Legend *legend, uint64_t value)
{
    uint64_t key = key_of_value(legend->type, value);
    if (legend->is_sparse) {
        legend->extremes[0] = MAX(legend->extremes[0], (INT64_C(1) << 32) - (int64_t)key);
        legend->extremes[1] = MAX(legend->extremes[1], (int64_t)key + 1);
        return (uint32_t)key;
    }
    size_t number = index_add(&legend->met, key, &legend->job->status);
    if (number == INDEX_NONE || !check_count(legend, legend->met.count))
        return 0;
    if (value < LEGEND_SMALL_VALUES)
        legend->small[value] = (uint32_t)number + 1;
    return (uint32_t)number;
}

static int compare_keys(const void *a, const void *b)
{
    return COMPARE(*(const uint64_t *)a, *(const uint64_t *)b);
}

static void sort_without_repeats(Buffer *bytes)
{
    uint64_t *keys = (uint64_t *)bytes->items;
    size_t count = bytes->count / sizeof *keys;
    if (!count)
        return;
    qsort(keys, count, sizeof *keys, compare_keys);
    size_t kept = 1;
    for (size_t i = 1; i < count; i++)
        if (keys[i] != keys[kept - 1])
            keys[kept++] = keys[i];
    bytes->count = kept * sizeof *keys;
}

static void join_keys(Buffer *into, const Buffer *child, void *user)
{
    const Legend *legend = user;
    buffer_append(into, child->items, child->count, &legend->job->status);
    sort_without_repeats(into);
    check_count(legend, into->count / sizeof(uint64_t));
}

void legend_share(Legend *legend)
{
    Job *job = legend->job;
    if (legend->is_sparse) {
        topo_max(job->topo, legend->extremes, COUNT_OF(legend->extremes));
        return;
    }
    const Index *met = &legend->met;
    for (size_t i = 0; i < met->capacity; i++)
        if (met->slots[i].value)
            buffer_append(&legend->keys, &met->slots[i].key, sizeof(uint64_t), &job->status);
    sort_without_repeats(&legend->keys);
    topo_reduce(job->topo, &legend->keys, join_keys, legend);
    topo_broadcast(job->topo, &legend->keys);
    legend->places = memory_new(met->count, sizeof *legend->places, &job->status);
    for (size_t place = 0; place < legend_count(legend) && job_ok(job); place++) {
        size_t number = index_find(met, ((const uint64_t *)legend->keys.items)[place]);
        if (number != INDEX_NONE)
            legend->places[number] = (uint32_t)place;
    }
    index_free(&legend->met);
}

mathull_cell legend_cell(const Legend *legend, size_t place)
{
    uint64_t key = legend->is_sparse ? legend_least_key(legend) + place
                                     : ((const uint64_t *)legend->keys.items)[place];
    return sample_cell(legend->type, value_of_key(legend->type, key));
}

void legend_free(Legend *legend)
{
    index_free(&legend->met);
    free(legend->places);
    array_free(&legend->keys);
}
