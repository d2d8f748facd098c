#include "job/setup.h"

#include <limits.h>

static const Group *group_of(const Job *job)
{
    return job->topo ? &job->topo->group : &job->group;
}

static bool make_room(Job *job, Buffer *data, uint64_t size)
{
    if (size > INT_MAX)
        return status_fail(&job->status, "the inputs' headers are past the limit of 2 GiB");
    return array_reserve(data, size - MIN(size, data->count), &job->status);
}

bool setup_broadcast(Job *job, Buffer *data)
{
    if (job->size == 1)
        return job_ok(job);
    uint64_t size = data->count;
    counters_activity(&job->counters, ACTIVITY_WAITING); /* until rank 0 has made the data */
    group_broadcast(group_of(job), 0, &size, sizeof size);
    counters_activity(&job->counters, ACTIVITY_COMPUTING);
    make_room(job, data, size);
    if (!job_agree(job))
        return false;
    group_broadcast(group_of(job), 0, data->items, (int)size);
    data->count = size;
    return true;
}

bool setup_gather(Job *job, Buffer *data)
{
    if (job->size == 1)
        return job_ok(job);
    const Group *group = group_of(job);
    bool gathers = job_is_root(job);
    int *sizes = memory_new(gathers ? 2 * (size_t)job->size : 1, sizeof *sizes, &job->status);
    make_room(job, data, data->count);
    if (!job_agree(job) || !sizes) {
        free(sizes);
        return false;
    }
    int own = sizes[0] = (int)data->count;
    group_gather(group, sizes, sizeof *sizes, NULL, NULL);
    int *offsets = gathers ? sizes + job->size : NULL;
    uint64_t total = 0;
    for (int rank = 0; gathers && rank < job->size; total += (uint64_t)sizes[rank++])
        offsets[rank] = (int)MIN(total, INT_MAX);
    make_room(job, data, total);
    if (job_agree(job)) {
        group_gather(group, data->items, own, sizes, offsets);
        data->count = total;
    }
    free(sizes);
    return job_ok(job);
}
