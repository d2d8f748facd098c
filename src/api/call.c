#include "api/call.h"

#include "base/sized.h"
#include "image/image.h"

#include <sys/stat.h>
#include <unistd.h>

/* Each is a few milliseconds of work, many times what it takes to start a thread. */
enum { PIXELS_PER_THREAD = 1 << 20, ITEMS_PER_THREAD = 1 << 16, BYTES_PER_THREAD = 1 << 20 };

double useful_for_pixels(double pixels)
{
    return pixels / PIXELS_PER_THREAD;
}

double useful_for_items(size_t count)
{
    return (double)count / ITEMS_PER_THREAD;
}

/* A pipe's length is unknown, and one rank has to read it all. */
double useful_for_text(const char *path)
{
    struct stat file;
    bool exists = (strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &file) : stat(path, &file)) == 0;
    return exists && S_ISREG(file.st_mode) ? (double)file.st_size / BYTES_PER_THREAD : 1;
}

double useful_for_points(const mathull_points *points)
{
    mathull_points all;
    sized_read(&all, sizeof all, points);
    return all.path ? useful_for_text(all.path) : useful_for_items(all.count);
}

bool call_start_threads(Job *context, double useful_threads, ThreadPool **pool)
{
    int count = threads_wanted(context, useful_threads);
    *pool = count > 1 ? threads_start(context, count) : NULL;
    if (context->options.threads == MATHULL_THREADS_AUTO)
        status_clear(&context->status); /* threads that nobody asked for are not missed */
    context->ranks_used = *pool ? count : context->size;
    return job_ok(context);
}

typedef struct {
    CallTask *task;
    Call call;
} SharedCall;

static mathull_code call_on_thread(Job *job, void **kept, const void *user)
{
    (void)kept;
    const SharedCall *shared = user;
    Call own = shared->call;
    if (job->rank > 0)
        own.summary = NULL;
    return shared->task(job, &own);
}

/* Each thread holds a row of tiles, and those may take half of a budget that was given. */
static double useful_for_image(const Job *context, const Image *image)
{
    double useful = useful_for_pixels((double)image->width * image->height);
    double tiles = (double)image_tile_row_bytes(image, image->width);
    double budget = (double)context->options.memory_bytes;
    return budget > 0 && tiles > 0 ? MIN(useful, budget / 2 / tiles) : useful;
}

mathull_code call_run(Job *context, CallTask *task, Call call)
{
    if (call.image && !call.useful_threads)
        call.useful_threads = useful_for_image(context, call.image);
    ThreadPool *pool = NULL;
    if (!call_start_threads(context, call.useful_threads, &pool))
        return context->status.code;
    if (!pool)
        return task(context, &call);
    mathull_code code = threads_run(pool, call_on_thread, &(SharedCall){task, call});
    threads_stop(&pool);
    return code;
}

/* The upper ranks of a dedicated pyramid come first, and get nothing. */
const void *call_share(const Job *job, const void *items, size_t item_size, size_t *count)
{
    int blocks = topo_block_count(job_layout(job), job->size, &(Status){0});
    if (!job->pool || !items || !blocks)
        return items;
    int place = job->rank - (job->size - blocks);
    size_t each = (*count + (size_t)blocks - 1) / (size_t)blocks;
    size_t first = MIN((size_t)MAX(place, 0) * each, *count);
    *count = place < 0 ? 0 : MIN(each, *count - first);
    return (const uint8_t *)items + first * item_size;
}

mathull_points call_share_points(const Job *job, const mathull_points *points)
{
    mathull_points own;
    sized_read(&own, sizeof own, points);
    own.coordinates = call_share(job, own.coordinates, 2 * sizeof *own.coordinates, &own.count);
    return own;
}
