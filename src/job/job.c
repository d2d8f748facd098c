#include "job/job.h"

#include <stdarg.h>
#include <stdio.h>

void job_begin(Job *job, const char *name)
{
    job->name = name;
    status_clear(&job->status);
    job->ledger = (Ledger){0};
    ledger_phase(&job->ledger, "set-up");
}

Layout job_layout(const Job *job)
{
    const mathull_context_options *options = &job->options;
    return (Layout){
        options->network, options->dedicated_levels, {options->grid_rows, options->grid_cols}};
}

static Grid squarest_grid(int blocks)
{
    int cols = 1;
    for (int side = 2; side * side <= blocks; side++)
        if (blocks % side == 0)
            cols = side;
    return (Grid){blocks / cols, cols};
}

bool job_connect(Job *job, Grid grid)
{
    Layout layout = job_layout(job);
    int blocks = topo_block_count(layout, job->size, &job->status);
    if (!layout.grid.rows)
        layout.grid = grid.rows && !layout.dedicated ? grid : squarest_grid(blocks);
    job->topo = topo_create(job->comm, layout, &job->ledger, &job->status);
    return job->topo;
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
        MPI_Comm_split(job->comm, 0, topo_rank_of(&layout, block) + 1, &renumbered);
    job->topo = topo_create(renumbered, layout, &job->ledger, &job->status);
    if (renumbered != MPI_COMM_NULL)
        MPI_Comm_free(&renumbered);
    return job->topo;
}

bool job_agree(Job *job)
{
    return job->topo ? topo_agree(job->topo) : topo_agree_on(job->comm, &job->status);
}

mathull_code job_end(Job *job)
{
    if (job_agree(job) && job_is_root(job))
        staging_commit(&job->staging, &job->status);
    job_agree(job);
    staging_clear(&job->staging);
    topo_destroy(&job->topo);
    return job->status.code;
}

void job_reads(Job *job, const char *path)
{
    array_push(&job->staging.inputs, path, &job->status);
}

const char *job_stage(Job *job, const char *path, bool may_stream)
{
    Buffer name = {0};
    if (job_is_root(job) && job_ok(job))
        staging_create(&job->staging, path, may_stream, &name, &job->status);
    topo_broadcast(job->topo, &name);
    const char *staged = path;
    if (!job_is_root(job) && job_ok(job) && name.count)
        staging_learn(&job->staging, (const char *)name.items, &job->status);
    if (job_ok(job) && name.count)
        staged = job->staging.files[job->staging.count - 1].temporary;
    array_free(&name);
    return job_agree(job) ? staged : NULL;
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
