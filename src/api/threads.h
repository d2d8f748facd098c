/* A context's ranks as threads. Each has a Job of its own, and the caller's thread is rank 0. */
#ifndef API_THREADS_H
#define API_THREADS_H

#include "job/job.h"

typedef struct ThreadPool ThreadPool;

/* How many ranks the context's options ask for, if its input keeps `useful` threads busy. 0 after
 * refusing them. */
int threads_wanted(Job *context, double useful);

/* NULL after a failure, which is recorded in the context. */
ThreadPool *threads_start(Job *context, int count);

/* Calls `task` on every rank and waits for all. The context gets rank 0's status. `kept` is NULL at
 * first, and holds what the rank leaves there for its next task. */
typedef mathull_code RankTask(Job *job, void **kept, const void *user);
mathull_code threads_run(ThreadPool *pool, RankTask *task, const void *user);

/* Accepts a NULL handle, and clears it. */
void threads_stop(ThreadPool **pool);

#endif
