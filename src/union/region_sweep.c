/* Each block sweeps one region of the plane. It halves the region for as long as few rectangles
 * cross the cut: small ones are then swept within the cache, and long ones are not multiplied. */
#include "union/methods.h"

#include "base/sort.h"
#include "union/regions.h"
#include "union/window.h"

enum {
    FEW_RECTS = 2048,
    PROBES = 63,
    CROSSING_SHARE = 16 /* a cut may cross one rectangle in so many */
};

typedef struct {
    Job *job;
    UnionShare *findings;
} Halving;

typedef struct {
    Axis axis;
    int64_t at;
    size_t crossed; /* of the probes */
} Cut;

static Cut probe_cut(const Rect *rects, size_t count, Axis axis, Status *status)
{
    Keyed probes[PROBES];
    for (size_t i = 0; i < PROBES; i++) {
        size_t chosen = hash_mix(count + i) % count;
        probes[i] = (Keyed){key_of_coordinate(rects[chosen].low[axis]), chosen};
    }
    sort_keyed(probes, PROBES, status);
    Cut cut = {axis, coordinate_of_key(probes[PROBES / 2].key), 0};
    for (size_t i = 0; i < PROBES / 2; i++)
        cut.crossed += rects[probes[i].value].high[axis] >= cut.at;
    return cut;
}

/* Moves to the front those whose low side, or else high side, lies before the cut. */
static size_t gather_before(Rect *rects, size_t count, Cut cut, bool by_low_side)
{
    size_t front = 0;
    for (size_t i = 0; i < count; i++) {
        Rect rect = rects[i];
        bool is_before = (by_low_side ? rects[i].low : rects[i].high)[cut.axis] < cut.at;
        rects[i] = rects[front];
        rects[front] = rect;
        front += is_before;
    }
    return front;
}

static void sweep_halves(const Halving *halving, Rect window, Rect *rects, size_t count,
                         double done, double share);

/* `done` and `share` are fractions of the block's work, for the progress report. */
static bool try_cut(const Halving *halving, Rect window, Rect *rects, size_t count, double done,
                    double share)
{
    Status *status = &halving->job->status;
    Cut across_x = probe_cut(rects, count, AXIS_X, status);
    Cut across_y = probe_cut(rects, count, AXIS_Y, status);
    Cut cut = across_x.crossed < across_y.crossed ? across_x : across_y;
    if (cut.crossed > PROBES / CROSSING_SHARE)
        return false;
    size_t lower = gather_before(rects, count, cut, true);
    size_t crossed = 0;
    for (size_t i = 0; i < lower; i++)
        crossed += rects[i].high[cut.axis] >= cut.at;
    if (crossed > count / CROSSING_SHARE || MIN(lower, count - lower) < count / 4)
        return false;

    Rect half = window;
    half.high[cut.axis] = window.low[cut.axis] = cut.at;
    double lower_share = share * (double)lower / (double)count;
    sweep_halves(halving, half, rects, lower, done, lower_share);
    size_t passed = gather_before(rects, lower, cut, false);
    sweep_halves(halving, window, rects + passed, count - passed, done + lower_share,
                 share - lower_share);
    return true;
}

static void sweep_halves(const Halving *halving, Rect window, Rect *rects, size_t count,
                         double done, double share)
{
    Job *job = halving->job;
    if (!job_ok(job) || (count > FEW_RECTS && try_cut(halving, window, rects, count, done, share)))
        return;
    window_sweep(&window, rects, count, halving->findings, &job->status);
    job_progress(job, "sweep", done + share);
}

void union_by_sweep(Job *job, RectArray *rects, UnionShare *findings)
{
    counters_phase(&job->counters, "deal");
    Regions regions = regions_plan(job, rects);
    if (job->size > 1) {
        RectArray seen = regions_deal(job, &regions, rects, DEAL_TO_ALL_THAT_SEE);
        array_free(rects);
        *rects = seen;
    }
    counters_phase(&job->counters, "sweep");
    if (job_ok(job) && rects->count)
        sweep_halves(&(Halving){job, findings}, regions_window(&regions, job->topo->block),
                     rects->items, rects->count, 0, 1);
    regions_free(&regions);
}
