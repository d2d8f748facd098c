/* One public call, on the context's own ranks or on threads. */
#ifndef API_CALL_H
#define API_CALL_H

#include "api/threads.h"

#include <mathull/hull.h>

/* Its arguments. All threads share them, so only `summary` may be written to. */
typedef struct {
    const mathull_image *image;
    const void *input; /* such as a selection */
    const void *options;
    const mathull_output *output;
    void *summary;         /* NULL on all threads but the caller's */
    double useful_threads; /* by the size of the input; an image's need not be given */
} Call;

/* Runs `task` on every rank. */
typedef mathull_code CallTask(Job *job, const Call *call);
mathull_code call_run(Job *context, CallTask *task, Call call);

/* For a job that outlasts its call. `*pool` becomes the threads that the context's options ask for,
 * or NULL if its own ranks are to do the work. False after a failure. */
bool call_start_threads(Job *context, double useful_threads, ThreadPool **pool);

/* How many threads an input keeps busy. `path` may be "-". */
double useful_for_pixels(double pixels);
double useful_for_items(size_t count);
double useful_for_text(const char *path);
double useful_for_points(const mathull_points *points);

/* The part of the caller's `*count` items that this rank takes: returns the first, and leaves their
 * number. Threads share them out. Any other rank has been given its own. */
const void *call_share(const Job *job, const void *items, size_t item_size, size_t *count);
mathull_points call_share_points(const Job *job, const mathull_points *points);

#endif
