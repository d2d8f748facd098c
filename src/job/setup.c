#include "job/setup.h"

#include <limits.h>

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
    MPI_Bcast(&size, 1, MPI_UINT64_T, 0, job->comm);
    make_room(job, data, size);
    if (!job_agree(job))
        return false;
    MPI_Bcast(data->items, (int)size, MPI_BYTE, 0, job->comm);
    data->count = size;
    return true;
}

bool setup_gather(Job *job, Buffer *data)
{
    if (job->size == 1)
        return job_ok(job);
    MPI_Comm comm = job->topo ? job->topo->comm : job->comm;
    bool gathers = job_is_root(job);
    int *sizes = memory_new(gathers ? 2 * (size_t)job->size : 0, sizeof *sizes, &job->status);
    make_room(job, data, data->count);
    if (!job_agree(job) || !sizes) {
        free(sizes);
        return false;
    }
    int own = (int)data->count;
    MPI_Gather(&own, 1, MPI_INT, sizes, 1, MPI_INT, 0, comm);
    int *offsets = gathers ? sizes + job->size : NULL;
    uint64_t total = 0;
    for (int rank = 0; gathers && rank < job->size; total += (uint64_t)sizes[rank++])
        offsets[rank] = (int)MIN(total, INT_MAX);
    make_room(job, data, total);
    if (job_agree(job)) {
        MPI_Gatherv(gathers ? MPI_IN_PLACE : data->items, own, MPI_BYTE, /* NOLINT(*-int-to-ptr) */
                    gathers ? data->items : NULL, sizes, offsets, MPI_BYTE, 0, comm);
        data->count = total;
    }
    free(sizes);
    return job_ok(job);
}
