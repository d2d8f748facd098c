/* A job is one public call on a context: begin, connect, work, end. */
#ifndef JOB_JOB_H
#define JOB_JOB_H

#include "base/spool.h"
#include "job/description.h"
#include "job/staging.h"
#include "topo/topology.h"

#include <mathull/context.h>
#include <stdatomic.h>

typedef struct mathull_context Job;

/* How report/ follows a job without job/ knowing of it. The two that return are collective, and
 * false on all ranks if any has failed. */
typedef struct {
    void (*begin)(Job *job);
    bool (*connect)(Job *job); /* right after the topology is built */
    bool (*finish)(Job *job);  /* after all ranks have agreed on success */
    void (*end)(Job *job);
} JobHooks;

struct mathull_context {
    Group group;
    int rank, size;          /* the group's */
    struct ThreadPool *pool; /* if the ranks are threads that serve one caller, else NULL */
    int ranks_used;          /* by the last call */
    mathull_context_options options;
    mathull_vector vector; /* never MATHULL_VECTOR_BEST */
    const JobHooks *hooks;
    atomic_bool *cancelled; /* the context's `own_cancelled`, or NULL */
    atomic_bool own_cancelled;

    const char *name; /* of the running job */
    Status status;
    Counters counters;
    Topology *topo; /* between job_connect and job_end. Its ranks may be numbered otherwise. */
    Staging staging;
    Scratch scratch;           /* for all spools of the job, which are freed before it ends */
    bool is_short_of_memory;   /* the input's tiles take much of a budget that was given */
    Description *description;  /* NULL without a recorder */
    struct Recorder *recorder; /* NULL unless the options ask for traffic, a report or a trace */
};

/* An idle job with the same options, on these ranks. */
Job job_like(const Job *model, Group group);

/* Forgets the last job's failure. `name` is a literal. */
void job_begin(Job *job, const char *name);

/* The layout that the options ask for. Its grid is 0x0 if they leave that open. */
Layout job_layout(const Job *job);
Layout job_layout_for(const Job *job, int ranks);

/* Whether the user has placed the blocks. Then each rank has one, and keeps what it finds there. */
bool job_has_fixed_grid(const Job *job);

/* Unless the grid is fixed, a mesh or a pyramid is nearly square however the input is cut. */
Layout job_shape_network(const Job *job, Layout layout);

/* This rank's share of --memory, in bytes. Its spools take three quarters of that. */
size_t job_memory(const Job *job);

/* Collective. Builds the topology on the options' grid, else on `grid`, or, if that is 0x0 too, on
 * the squarest there is. False on all ranks if any has failed: go straight to job_end. */
bool job_connect(Job *job, Grid grid);

/* The same, but this rank is to hold `block`, or none if that is TOPO_NONE. */
bool job_connect_at(Job *job, Grid grid, int block);

/* Collective: whether no rank has failed. Works before job_connect too. */
bool job_agree(Job *job);

/* Collective. Gives the staged files their names if every rank succeeded, or removes them. */
mathull_code job_end(Job *job);

/* Declares an input, which no output may replace. Call it before connecting. The path must last as
 * long as the job. */
void job_reads(Job *job, const char *path);

/* Collective, once connected. Creates an empty file beside `path`, to take its place at job_end.
 * Call it before the heavy work. False on all ranks if any has failed. A device or pipe cannot be
 * replaced: `*staged` is then NULL, if this kind can be streamed. */
bool job_stage(Job *job, const char *path, OutputKind kind, const StagedFile **staged);

/* Facts for the report, at any time before job_end. The root's count. `key` and `unit` are
 * literals, such as "method" and "pixels". `name` may be NULL. */
void job_describe(Job *job, const char *key, const char *value);
void job_describe_input(Job *job, const char *name, int64_t size, const char *unit);

/* Any rank may call these. One is heard. A cancelled job fails when it agrees or tells of progress,
 * so every rank does that in every long loop. */
void job_notice(Job *job, const char *format, ...) PRINTF_LIKE(2);
void job_progress(Job *job, const char *phase, double fraction);

static inline bool job_ok(const Job *job)
{
    return status_ok(&job->status);
}

static inline bool job_is_root(const Job *job)
{
    return (job->topo ? job->topo->rank : job->rank) == TOPO_ROOT;
}

#endif
