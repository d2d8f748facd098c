/* The public side of a context. */
#include "base/cpu.h"
#include "base/secrets.h"
#include "base/sized.h"
#include "report/recorder.h"
#include "topo/communicators.h"

static bool mpi_is_running(void)
{
    int started = 0;
    int ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    return started && !ended;
}

static bool is_usable(MPI_Comm comm)
{
    int joins_two_groups = 0;
    return mpi_is_running() && MPI_Comm_test_inter(comm, &joins_two_groups) == MPI_SUCCESS &&
           !joins_two_groups;
}

mathull_context *mathull_context_create(MPI_Comm comm, const mathull_context_options *options)
{
    if (comm != MPI_COMM_NULL && !is_usable(comm))
        return NULL;
    Status status = {0};
    Job *job = memory_new(1, sizeof *job, &status);
    if (comm != MPI_COMM_NULL) /* for its error handler, which the caller's must not decide */
        comm = comm_duplicate(comm, &status);
    if (!status_ok(&status) || !job) {
        free(job);
        return NULL;
    }
    *job = job_like(&(Job){.hooks = &recorder_hooks}, group_of_processes(comm));
    sized_read(&job->options, sizeof job->options, options);
    job->vector = cpu_vector(job->options.vector);
    job->cancelled = &job->own_cancelled;
    return job;
}

mathull_context *mathull_context_create_local(const mathull_context_options *options)
{
    return mathull_context_create(MPI_COMM_NULL, options);
}

mathull_context *mathull_context_create_fortran(int comm, const mathull_context_options *options)
{
    return mpi_is_running() ? mathull_context_create(MPI_Comm_f2c(comm), options) : NULL;
}

void mathull_context_destroy(mathull_context **context)
{
    if (*context && (*context)->group.comm != MPI_COMM_NULL && mpi_is_running())
        group_free(&(*context)->group);
    free(*context);
    *context = NULL;
}

const char *mathull_message(const mathull_context *context)
{
    return context->status.message;
}

int mathull_ranks(const mathull_context *context)
{
    return MAX(context->ranks_used, context->size);
}

void mathull_cancel(mathull_context *context)
{
    atomic_store(context->cancelled, true);
}

void mathull_abandon(const mathull_context *context)
{
    staging_remove(&context->staging);
}

void mathull_hide_secrets(char *text)
{
    secrets_hide(text);
}

const char *mathull_version(void)
{
    return MATHULL_VERSION;
}

const char *mathull_mpi_name(void)
{
#if defined(OPEN_MPI)
    return "Open MPI";
#elif defined(MPICH)
    return "MPICH";
#else
    return "other";
#endif
}

const char *mathull_vector_name(const mathull_context *context)
{
    return cpu_vector_name(context->vector);
}
