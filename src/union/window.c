/* A line moves towards greater x. Each part of it that gets covered, and each upper end of a
 * covered part, has an opposite somewhere, so twice these are the perimeter. */
#include "union/window.h"

#include "base/sort.h"
#include "union/coverage.h"

enum { REHEARSALS = 4 }; /* fewer take more memory, and each goes through the whole tree */

typedef struct {
    Rect window;      /* drawn in to the rectangles, which keeps the keys short */
    size_t end_count; /* two to a rectangle */
    Keyed *ends;      /* first by y, then by x */
    uint32_t *leaves; /* at which each end lies */
    int64_t *cuts;
    Coverage coverage;

    int64_t line;    /* the x that it has got to */
    size_t top_leaf; /* that starts on the window's high side, or SIZE_MAX */
    int64_t at_top;  /* how many intervals reach that */
} WindowSweep;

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
static bool cut_line(WindowSweep *sweep, const Rect *rects, Status *status)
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
    sweep->top_leaf = sweep->cuts[leaf] == window->high[AXIS_Y] ? leaf : SIZE_MAX;
    return coverage_create(&sweep->coverage, sweep->cuts, leaf + 1, status);
}

/* At one x, rectangles arrive before any leaves, so that no edge is seen between two that abut. */
static bool order_events(WindowSweep *sweep, const Rect *rects, Status *status)
{
    const Rect *window = &sweep->window;
    for (size_t i = 0; i < sweep->end_count; i += 2) {
        Change arrival = {sweep->leaves[i], sweep->leaves[i + 1]};
        const Rect *rect = &rects[i / 2];
        sweep->ends[i] =
            (Keyed){2 * place_of(window, AXIS_X, rect->low[AXIS_X]), change_pack(arrival)};
        sweep->ends[i + 1] = (Keyed){2 * place_of(window, AXIS_X, rect->high[AXIS_X]) + 1,
                                     change_pack((Change){arrival.down, arrival.up})};
    }
    return sort_keyed(sweep->ends, sweep->end_count, status);
}

static void pass_events(WindowSweep *sweep, const Keyed *events, size_t count, UnionShare *findings,
                        Status *status)
{
    Coverage *coverage = &sweep->coverage;
    Int128 area = 0;
    Int128 half_perimeter = 0;
    for (size_t i = 0; i < count; i++) {
        int64_t x = coordinate_of(&sweep->window, AXIS_X, events[i].key / 2);
        int64_t covered = coverage_length(coverage);
        int64_t upper_ends = coverage_parts(coverage) - (sweep->at_top > 0);
        area += (Int128)covered * (x - sweep->line);
        half_perimeter += (Int128)upper_ends * (x - sweep->line);
        sweep->line = x;
        if (x == sweep->window.high[AXIS_X])
            break;

        Change change = change_unpack(events[i].value);
        bool is_inside = events[i].key > 0;
        if (findings->wants_edges && change.up < change.down && is_inside)
            coverage_list_gaps(coverage, change.up, change.down, x, 1, &findings->edges, status);
        coverage_change(coverage, change);
        if (findings->wants_edges && change.down < change.up)
            coverage_list_gaps(coverage, change.down, change.up, x, -1, &findings->edges, status);
        sweep->at_top += (change.down == sweep->top_leaf) - (change.up == sweep->top_leaf);
        half_perimeter += is_inside ? MAX(coverage_length(coverage) - covered, 0) : 0;
    }
    findings->area += area;
    findings->perimeter += 2 * half_perimeter;
}

static void move_line(WindowSweep *sweep, UnionShare *findings, Status *status)
{
    bool rehearses = coverage_is_large(&sweep->coverage) && !findings->wants_edges;
    size_t most = rehearses ? sweep->end_count / REHEARSALS + 1 : sweep->end_count;
    sweep->line = sweep->window.low[AXIS_X];
    for (size_t first = 0; first < sweep->end_count; first += most) {
        size_t count = MIN(most, sweep->end_count - first);
        if (rehearses && !coverage_rehearse(&sweep->coverage, sweep->ends + first, count, status))
            return;
        pass_events(sweep, sweep->ends + first, count, findings, status);
    }
}

void window_sweep(const Rect *window, const Rect *rects, size_t count, UnionShare *findings,
                  Status *status)
{
    if (count > COVERAGE_MOST_INTERVALS)
        status_fail(status, "more than %d rectangles cross on one rank; use more ranks",
                    COVERAGE_MOST_INTERVALS);
    if (!count || !status_ok(status))
        return;
    WindowSweep sweep = {.window = draw_in(window, rects, count), .end_count = 2 * count};
    sweep.ends = memory_new_dense(sweep.end_count, sizeof *sweep.ends, status);
    sweep.leaves = memory_new_dense(sweep.end_count, sizeof *sweep.leaves, status);
    sweep.cuts = memory_new_dense(sweep.end_count + COVERAGE_BUNCH, sizeof *sweep.cuts, status);
    if (sweep.ends && sweep.leaves && sweep.cuts && cut_line(&sweep, rects, status) &&
        order_events(&sweep, rects, status))
        move_line(&sweep, findings, status);
    coverage_free(&sweep.coverage);
    free(sweep.cuts);
    free(sweep.leaves);
    free(sweep.ends);
}
