/* The public side of a context. */
#include "base/cpu.h"
#include "base/sized.h"
#include "job/job.h"

mathull_context *mathull_context_create(MPI_Comm comm, const mathull_context_options *options)
{
    Status status = {0};
    Job *job = memory_new(1, sizeof *job, &status);
    if (!topo_agree_on(comm, &status) || !job) {
        free(job);
        return NULL;
    }
    job->comm = comm;
    job->size = 1;
    if (comm != MPI_COMM_NULL) {
        MPI_Comm_rank(comm, &job->rank);
        MPI_Comm_size(comm, &job->size);
    }
    sized_read(&job->options, sizeof job->options, options);
    job->vector = cpu_vector(job->options.vector);
    return job;
}

void mathull_context_destroy(mathull_context **context)
{
    free(*context);
    *context = NULL;
}

const char *mathull_message(const mathull_context *context)
{
    return context->status.message;
}

void mathull_abandon(const mathull_context *context)
{
    staging_remove(&context->staging);
}

const char *mathull_version(void)
{
    return MATHULL_VERSION;
}

const char *mathull_vector_name(const mathull_context *context)
{
    static const char *const names[] = {[MATHULL_VECTOR_PORTABLE] = "portable",
                                        [MATHULL_VECTOR_AVX2] = "avx2",
                                        [MATHULL_VECTOR_AVX512] = "avx512"};
    return names[context->vector];
}
