/* A line moves towards greater x. Each part of it that gets covered, and each upper end of a
 * covered part, has an opposite somewhere, so twice these are the perimeter. */
#include "rectangles/window.h"

#include "base/sort.h"
#include "rectangles/coverage.h"

enum { LOOK_AHEAD = 6 }; /* events, which together take about as long as a fetch from memory */

typedef struct {
    Rect window;      /* drawn in to the rectangles, which keeps the keys short */
    size_t end_count; /* two to a rectangle */
    Keyed *ends;      /* first by y, then by x */
    uint32_t *leaves; /* at which each end lies */
    int64_t *cuts;
    Coverage coverage;
} Sweep;

static Rect draw_in(const Rect *window, const Rect *rects, size_t count)
{
    Rect around = rects[0];
    for (size_t i = 1; i < count; i++)
        for (Axis axis = AXIS_X; axis <= AXIS_Y; axis++) {
            around.low[axis] = MIN(around.low[axis], rects[i].low[axis]);
            around.high[axis] = MAX(around.high[axis], rects[i].high[axis]);
        }
    for (Axis axis = AXIS_X; axis <= AXIS_Y; axis++) {
        around.low[axis] = MAX(around.low[axis], window->low[axis]);
        around.high[axis] = MIN(around.high[axis] + 1, window->high[axis]);
    }
    return around;
}

/* 0 for all that lies before the window, and 1 for its low side. */
static uint64_t place_of(const Rect *window, Axis axis, int64_t coordinate)
{
    int64_t before = window->low[axis] - 1;
    return (uint64_t)(MIN(MAX(coordinate, before), window->high[axis]) - before);
}

static int64_t coordinate_of(const Rect *window, Axis axis, uint64_t place)
{
    return window->low[axis] + (int64_t)place - (place > 0);
}

/* A leaf starts at each distinct y. One before the window has no length, nor has the last. */
static bool cut_line(Sweep *sweep, const Rect *rects, Status *status)
{
    const Rect *window = &sweep->window;
    Keyed *ends = sweep->ends;
    for (size_t i = 0; i < sweep->end_count; i += 2) {
        ends[i] = (Keyed){place_of(window, AXIS_Y, rects[i / 2].low[AXIS_Y]), i};
        ends[i + 1] = (Keyed){place_of(window, AXIS_Y, rects[i / 2].high[AXIS_Y]), i + 1};
    }
    if (!sort_keyed(ends, sweep->end_count, status))
        return false;
    size_t leaf = 0;
    for (size_t i = 0; i < sweep->end_count; i++) {
        leaf += i && ends[i].key != ends[i - 1].key;
        sweep->cuts[leaf] = coordinate_of(window, AXIS_Y, ends[i].key);
        sweep->leaves[ends[i].value] = (uint32_t)leaf;
    }
    return coverage_create(&sweep->coverage, sweep->cuts, leaf + 1, status);
}

/* At one x, rectangles arrive before any leaves, so that no edge is seen between two that abut. */
static bool order_events(Sweep *sweep, const Rect *rects, Status *status)
{
    const Rect *window = &sweep->window;
    for (size_t i = 0; i < sweep->end_count; i += 2) {
        uint64_t interval = (uint64_t)sweep->leaves[i] << 32 | sweep->leaves[i + 1];
        const Rect *rect = &rects[i / 2];
        sweep->ends[i] = (Keyed){2 * place_of(window, AXIS_X, rect->low[AXIS_X]), interval};
        sweep->ends[i + 1] =
            (Keyed){2 * place_of(window, AXIS_X, rect->high[AXIS_X]) + 1, interval};
    }
    return sort_keyed(sweep->ends, sweep->end_count, status);
}

static void pass_events(Sweep *sweep, Findings *findings, Status *status)
{
    Coverage *coverage = &sweep->coverage;
    int64_t line = sweep->window.low[AXIS_X];
    Int128 area = 0;
    Int128 half_perimeter = 0;
    for (size_t i = 0; i < sweep->end_count; i++) {
        uint64_t soon = sweep->ends[MIN(i + LOOK_AHEAD, sweep->end_count - 1)].value;
        coverage_prefetch(coverage, soon >> 32);
        coverage_prefetch(coverage, (uint32_t)soon);

        Keyed event = sweep->ends[i];
        int64_t x = coordinate_of(&sweep->window, AXIS_X, event.key / 2);
        int64_t covered = coverage_length(coverage);
        area += (Int128)covered * (x - line);
        int64_t ends = coverage_ends_before(coverage, sweep->window.high[AXIS_Y]);
        half_perimeter += (Int128)ends * (x - line);
        line = x;
        if (x == sweep->window.high[AXIS_X])
            break;

        size_t low = event.value >> 32;
        size_t high = (uint32_t)event.value;
        bool leaves = event.key % 2;
        bool is_inside = event.key > 0;
        if (findings->wants_edges && is_inside && !leaves)
            coverage_list_gaps(coverage, low, high, x, 1, &findings->edges, status);
        coverage_add(coverage, low, high, leaves ? -1 : 1);
        if (findings->wants_edges && leaves)
            coverage_list_gaps(coverage, low, high, x, -1, &findings->edges, status);
        half_perimeter += is_inside ? MAX(coverage_length(coverage) - covered, 0) : 0;
    }
    findings->area += area;
    findings->perimeter += 2 * half_perimeter;
}

void window_sweep(const Rect *window, const Rect *rects, size_t count, Findings *findings,
                  Status *status)
{
    if (count > COVERAGE_MOST_INTERVALS)
        status_fail(status, "more than %d rectangles cross on one rank; use more ranks",
                    COVERAGE_MOST_INTERVALS);
    if (!count || !status_ok(status))
        return;
    Sweep sweep = {.window = draw_in(window, rects, count), .end_count = 2 * count};
    sweep.ends = memory_new_dense(sweep.end_count, sizeof *sweep.ends, status);
    sweep.leaves = memory_new_dense(sweep.end_count, sizeof *sweep.leaves, status);
    sweep.cuts = memory_new_dense(sweep.end_count + COVERAGE_BUNCH, sizeof *sweep.cuts, status);
    if (sweep.ends && sweep.leaves && sweep.cuts && cut_line(&sweep, rects, status) &&
        order_events(&sweep, rects, status))
        pass_events(&sweep, findings, status);
    coverage_free(&sweep.coverage);
    free(sweep.cuts);
    free(sweep.leaves);
    free(sweep.ends);
}
