#include "job/job.h"

#include "job/scratch_folder.h"

#include <stdarg.h>
#include <stdio.h>

Job job_like(const Job *model, Group group)
{
    return (Job){.group = group,
                 .rank = group.rank,
                 .size = group.size,
                 .options = model->options,
                 .vector = model->vector,
                 .hooks = model->hooks,
                 .cancelled = model->cancelled};
}

static void heed_cancel(Job *job)
{
    if (job->cancelled && atomic_load_explicit(job->cancelled, memory_order_relaxed))
        status_record(&job->status, MATHULL_CANCELLED, "cancelled");
}

/* Thousands of threads would each need a scratch file for their first pages. */
size_t job_memory(const Job *job)
{
    enum { USUAL_BYTES = 1 << 30, LEAST_USUAL_SHARE = 4 << 20 };
    size_t sharers = job->pool ? (size_t)job->size : 1;
    if (job->options.memory_bytes > 0)
        return (size_t)job->options.memory_bytes / sharers;
    return MAX(USUAL_BYTES / sharers, LEAST_USUAL_SHARE);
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
    job->is_short_of_memory = false;
    job->scratch.on_first_spill = tell_of_scratch_in_memory;
    job->scratch.user = job;
    job->hooks->begin(job);
    heed_cancel(job);
}

Layout job_layout_for(const Job *job, int ranks)
{
    const mathull_context_options *options = &job->options;
    Layout layout = {.network = options->network, .dedicated = options->dedicated_levels};
    if (options->grid_rows == MATHULL_GRID_SQUARE)
        layout.grid = grid_squarest(topo_block_count(layout, ranks, &(Status){0}));
    else
        layout.grid = (Grid){options->grid_rows, options->grid_cols};
    return layout;
}

Layout job_layout(const Job *job)
{
    return job_layout_for(job, job->size);
}

bool job_has_fixed_grid(const Job *job)
{
    return job->options.grid_rows;
}

Layout job_shape_network(const Job *job, Layout layout)
{
    return job_has_fixed_grid(job) ? layout : layout_squared(layout);
}

static bool connect_on(Job *job, const Group *group, Layout layout)
{
    counters_activity(&job->counters, ACTIVITY_WAITING);
    job->topo = topo_create(group, layout, &job->counters, &job->status);
    counters_activity(&job->counters, ACTIVITY_COMPUTING);
    return job->topo && job->hooks->connect(job);
}

bool job_connect(Job *job, Grid grid)
{
    Layout layout = job_layout(job);
    int blocks = topo_block_count(layout, job->size, &job->status);
    if (!layout.grid.rows)
        layout.grid = grid.rows && !layout.dedicated ? grid : grid_squarest(blocks);
    return connect_on(job, &job->group, job_shape_network(job, layout));
}

bool job_connect_at(Job *job, Grid grid, int block)
{
    Layout layout = job_layout(job);
    layout.grid = grid;
    topo_block_count(layout, job->size, &job->status);
    if (!job_agree(job))
        return false;
    layout = job_shape_network(job, layout);
    /* Ranks without a block come first. */
    Group renumbered = group_renumber(&job->group, topo_rank_of(&layout, block) + 1, &job->status);
    bool connected = job_ok(job) && connect_on(job, &renumbered, layout);
    group_free(&renumbered);
    return connected;
}

static bool vote(Job *job)
{
    if (job->topo)
        return topo_agree(job->topo);
    counters_activity(&job->counters, ACTIVITY_WAITING);
    bool fine = group_agree(&job->group, &job->status);
    counters_activity(&job->counters, ACTIVITY_COMPUTING);
    return fine;
}

bool job_agree(Job *job)
{
    heed_cancel(job);
    return vote(job);
}

/* Once the files have their names, it is too late to cancel. */
mathull_code job_end(Job *job)
{
    if (job_agree(job) && job->hooks->finish(job) && job_is_root(job))
        staging_commit(&job->staging, &job->status);
    if (!vote(job) && job->cancelled)
        atomic_store(job->cancelled, false);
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

/* Blocks are cut to equal work, so one's progress stands for all. Of threads, the caller's tells.
 */
void job_progress(Job *job, const char *phase, double fraction)
{
    heed_cancel(job);
    if (job->options.on_progress && job->topo && (job->pool ? job->rank : job->topo->block) == 0)
        job->options.on_progress(job->options.user, phase, fraction);
}
