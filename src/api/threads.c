#include "api/threads.h"

#include "job/resources.h"
#include "topo/mailboxes.h"

#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/prctl.h>

enum {
    STACK_BYTES = 1 << 20, /* of address space, of which a rank touches little */
    LEAST_SHARE = 16 << 20 /* of a given --memory, since each rank has buffers beside its share */
};

typedef struct {
    Job job;
    void *kept;
    pthread_t thread;
    sem_t has_task;
} RankThread;

struct ThreadPool {
    Job *context;
    Mailboxes *mailboxes;
    RankTask *task; /* NULL ends the threads */
    const void *user;
    sem_t finished;
    int count, running; /* the caller's thread among them */
    RankThread ranks[];
};

static int automatic_count(const Job *context, double useful)
{
    const mathull_context_options *options = &context->options;
    if (useful < 2 || context->size > 1 || options->grid_rows > 0 || options->dedicated_levels)
        return 1;
    if (options->memory_bytes > 0)
        useful = fmin(useful, fmax((double)options->memory_bytes / LEAST_SHARE, 1));
    return (int)fmin(useful, MIN(usable_cpus(), MATHULL_MOST_THREADS));
}

int threads_wanted(Job *context, double useful)
{
    int threads = context->options.threads;
    status_clear(&context->status);
    if (threads == MATHULL_THREADS_AUTO)
        return automatic_count(context, useful);
    if (threads < 0 || threads > MATHULL_MOST_THREADS)
        return status_misuse(&context->status, "a context has 1 to %d threads, not %d",
                             MATHULL_MOST_THREADS, threads);
    if (threads > 1 && context->size > 1)
        return status_misuse(&context->status, "ranks are either threads or processes, not both");
    return MAX(threads, 1);
}

static void wait_for(sem_t *semaphore)
{
    while (sem_wait(semaphore) != 0 && errno == EINTR)
        continue;
}

static mathull_code do_task(RankThread *rank)
{
    ThreadPool *pool = rank->job.pool;
    mailboxes_enter(pool->mailboxes);
    mathull_code code = pool->task(&rank->job, &rank->kept, pool->user);
    mailboxes_leave(pool->mailboxes);
    return code;
}

static void *serve(void *argument)
{
    RankThread *rank = argument;
    ThreadPool *pool = rank->job.pool;
    while (wait_for(&rank->has_task), pool->task) {
        do_task(rank);
        sem_post(&pool->finished);
    }
    return NULL;
}

static void prepare_rank(ThreadPool *pool, int number)
{
    RankThread *rank = &pool->ranks[number];
    rank->job = job_like(pool->context, group_of_threads(pool->mailboxes, number));
    rank->job.pool = pool;
    sem_init(&rank->has_task, 0, 0);
}

/* A recent Linux keeps a process's sleeping threads in a hash table that it sizes by the CPUs,
 * and searches for every wake-up. Older kernels refuse the request, and do not need it. */
static void make_room_for_sleepers(int threads)
{
    enum { FUTEX_HASH = 78, SET_SLOTS = 1, GET_SLOTS = 2, FEW_THREADS = 128 };
    if (threads > FEW_THREADS && prctl(FUTEX_HASH, GET_SLOTS, 0L, 0L, 0L) < MATHULL_MOST_THREADS)
        prctl(FUTEX_HASH, SET_SLOTS, (long)MATHULL_MOST_THREADS, 0L, 0L);
}

/* The threads inherit a mask that leaves every signal to the caller's own. Returns errno's code. */
static int create_threads(ThreadPool *pool)
{
    pthread_attr_t attributes;
    int error = pthread_attr_init(&attributes);
    if (error)
        return error;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    sigset_t all;
    sigset_t callers;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &callers);
    while (!error && pool->running < pool->count) {
        RankThread *rank = &pool->ranks[pool->running];
        error = pthread_create(&rank->thread, &attributes, serve, rank);
        pool->running += !error;
    }
    pthread_sigmask(SIG_SETMASK, &callers, NULL);
    pthread_attr_destroy(&attributes);
    return error;
}

ThreadPool *threads_start(Job *context, int count)
{
    Status *status = &context->status;
    ThreadPool *pool = memory_new(1, sizeof *pool + (size_t)count * sizeof *pool->ranks, status);
    Mailboxes *mailboxes = pool ? mailboxes_create(count, usable_cpus(), status) : NULL;
    if (!mailboxes) {
        free(pool);
        return NULL;
    }
    *pool = (ThreadPool){context, mailboxes, .count = count, .running = 1};
    sem_init(&pool->finished, 0, 0);
    for (int rank = 0; rank < count; rank++)
        prepare_rank(pool, rank);
    staging_attach(&context->staging, &pool->ranks[0].job.staging);
    make_room_for_sleepers(count);
    int error = create_threads(pool);
    if (error) {
        status_fail(status,
                    "only %d of %d threads could start: %s; ask for fewer, or raise the limits on "
                    "processes and virtual memory",
                    pool->running, count, strerror(error));
        threads_stop(&pool);
    }
    return pool;
}

mathull_code threads_run(ThreadPool *pool, RankTask *task, const void *user)
{
    pool->task = task;
    pool->user = user;
    for (int rank = 1; rank < pool->count; rank++)
        sem_post(&pool->ranks[rank].has_task);
    mathull_code code = do_task(&pool->ranks[0]);
    for (int rank = 1; rank < pool->count; rank++)
        wait_for(&pool->finished);
    pool->context->status = pool->ranks[0].job.status;
    return code;
}

void threads_stop(ThreadPool **pool)
{
    ThreadPool *own = *pool;
    if (!own)
        return;
    own->task = NULL;
    for (int rank = 1; rank < own->running; rank++)
        sem_post(&own->ranks[rank].has_task);
    for (int rank = 1; rank < own->running; rank++)
        pthread_join(own->ranks[rank].thread, NULL);
    for (int rank = 0; rank < own->count; rank++)
        sem_destroy(&own->ranks[rank].has_task);
    staging_detach(&own->context->staging, &own->ranks[0].job.staging);
    sem_destroy(&own->finished);
    mailboxes_destroy(&own->mailboxes);
    free(own);
    *pool = NULL;
}
