#include "job/job.h"

#include "job/scratch_folder.h"
#include "topo/communicators.h"

#include <stdarg.h>
#include <stdio.h>

size_t job_memory(const Job *job)
{
    return job->options.memory_bytes > 0 ? (size_t)job->options.memory_bytes : (size_t)1 << 30;
}

static void tell_of_scratch_in_memory(Scratch *scratch)
{
    if (folder_is_in_memory(scratch->folder))
        job_notice(scratch->user,
                   "%s: this scratch folder lies in RAM, so what is past --memory still takes "
                   "memory; name one on a disk with --scratch",
                   scratch->folder);
}

void job_begin(Job *job, const char *name)
{
    job->name = name;
    status_clear(&job->status);
    job->counters = (Counters){0};
    scratch_prepare(&job->scratch, job->options.scratch_folder, job_memory(job) / 4 * 3,
                    &job->status);
    job->scratch.on_first_spill = tell_of_scratch_in_memory;
    job->scratch.user = job;
    job->hooks->begin(job);
}

Layout job_layout(const Job *job)
{
    const mathull_context_options *options = &job->options;
    return (Layout){
        options->network, options->dedicated_levels, {options->grid_rows, options->grid_cols}};
}

bool job_has_fixed_grid(const Job *job)
{
    return job->options.grid_rows;
}

static Grid squarest_grid(int blocks)
{
    int cols = 1;
    for (int side = 2; side * side <= blocks; side++)
        if (blocks % side == 0)
            cols = side;
    return (Grid){blocks / cols, cols};
}

static bool connect_on(Job *job, MPI_Comm comm, Layout layout)
{
    counters_activity(&job->counters, ACTIVITY_WAITING);
    job->topo = topo_create(comm, layout, &job->counters, &job->status);
    counters_activity(&job->counters, ACTIVITY_COMPUTING);
    return job->topo && job->hooks->connect(job);
}

bool job_connect(Job *job, Grid grid)
{
    Layout layout = job_layout(job);
    int blocks = topo_block_count(layout, job->size, &job->status);
    if (!layout.grid.rows)
        layout.grid = grid.rows && !layout.dedicated ? grid : squarest_grid(blocks);
    return connect_on(job, job->comm, layout);
}

bool job_connect_at(Job *job, Grid grid, int block)
{
    Layout layout = job_layout(job);
    layout.grid = grid;
    topo_block_count(layout, job->size, &job->status);
    if (!job_agree(job))
        return false;
    MPI_Comm renumbered = MPI_COMM_NULL;
    if (job->comm != MPI_COMM_NULL) /* ranks without a block come first */
        renumbered = comm_split(job->comm, 0, topo_rank_of(&layout, block) + 1, &job->status);
    bool connected = job_ok(job) && connect_on(job, renumbered, layout);
    comm_free(&renumbered);
    return connected;
}

bool job_agree(Job *job)
{
    if (job->topo)
        return topo_agree(job->topo);
    counters_activity(&job->counters, ACTIVITY_WAITING);
    bool fine = topo_agree_on(job->comm, &job->status);
    counters_activity(&job->counters, ACTIVITY_COMPUTING);
    return fine;
}

mathull_code job_end(Job *job)
{
    if (job_agree(job) && job->hooks->finish(job) && job_is_root(job))
        staging_commit(&job->staging, &job->status);
    job_agree(job);
    job->hooks->end(job);
    scratch_free(&job->scratch);
    staging_clear(&job->staging);
    topo_destroy(&job->topo);
    return job->status.code;
}

void job_reads(Job *job, const char *path)
{
    array_push(&job->staging.inputs, path, &job->status);
}

/* The message is one byte for `is_remote`, then the temporary name. A stream's is empty. */
bool job_stage(Job *job, const char *path, OutputKind kind, const StagedFile **staged)
{
    Status *status = &job->status;
    const StagedFile *file = NULL;
    Buffer message = {0};
    if (job_is_root(job) && job_ok(job))
        file = staging_create(&job->staging, path, kind, status);
    if (file && array_push(&message, file->is_remote, status))
        buffer_append(&message, file->temporary, strlen(file->temporary) + 1, status);
    topo_broadcast(job->topo, &message);
    if (!job_is_root(job) && job_ok(job) && message.count)
        file =
            staging_learn(&job->staging, (const char *)message.items + 1, message.items[0], status);
    array_free(&message);
    *staged = file;
    return job_agree(job);
}

void job_notice(Job *job, const char *format, ...)
{
    if (!job->options.on_notice || !job_is_root(job))
        return;
    char text[STATUS_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    job->options.on_notice(job->options.user, text);
}

/* Blocks are cut to equal work, so the first one's progress stands for all. */
void job_progress(Job *job, const char *phase, double fraction)
{
    if (job->options.on_progress && job->topo && job->topo->block == 0)
        job->options.on_progress(job->options.user, phase, fraction);
}
