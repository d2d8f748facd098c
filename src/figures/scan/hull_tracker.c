#include "figures/scan/hull_tracker.h"

bool hull_tracker_open(HullTracker *tracker, OpenFigures *open, bool wants_hulls, Status *status)
{
    open->window_rows = wants_hulls ? WINDOW_ROWS : 1;
    *tracker =
        (HullTracker){status, open, wants_hulls,
                      .known = memory_new(1 << KNOWN_OUTLINE_BITS, sizeof(KnownOutline), status)};
    return tracker->known;
}

void hull_tracker_free(HullTracker *tracker)
{
    array_free(&tracker->chains.corners);
    array_free(&tracker->corners);
    free(tracker->known);
}

/* An end is no corner if some row above and some row below reach as far. This tells the others
 * among rows `from` to `to` - 1 without a branch, by a bit for each end. */
static inline uint32_t find_exposed_ends(OpenFigure *figure, RowEnds *window, int from, int to,
                                         const RowEnds below)
{
    RowEnds down = {figure->outermost[0], figure->outermost[1]};
    RowEnds up = {below[0], below[1]};
    uint32_t exposed = 0;
    for (int row = from, mirrored = to - 1; row < to; row++, mirrored--)
        for (int side = 0; side < 2; side++) {
            exposed |= (uint32_t)(window[row][side] < down[side]) << (2 * row + side) |
                       (uint32_t)(window[mirrored][side] < up[side]) << (2 * mirrored + side);
            down[side] = MIN(down[side], window[row][side]);
            up[side] = MIN(up[side], window[mirrored][side]);
        }
    memcpy(figure->outermost, down, sizeof down);
    return exposed;
}

static bool push_ends(HullTracker *tracker, OpenFigure *figure, RowEnds *window, uint32_t ends)
{
    if (!chain_store_reserve(&tracker->chains, 2 * WINDOW_ROWS, tracker->status))
        return false;
    ChainStore chains = tracker->chains; /* a copy stays in registers */
    for (; ends; ends &= ends - 1) {
        int row = __builtin_ctz(ends) / 2;
        int side = __builtin_ctz(ends) % 2;
        figure->sides[side] =
            chain_push(&chains, figure->sides[side], window[row][side], tracker->top + row);
    }
    tracker->chains = chains;
    return true;
}

static void leave_upper_half(HullTracker *tracker, OpenFigure *figure, RowEnds *window)
{
    RowEnds below = {INT32_MAX, INT32_MAX};
    for (int row = WINDOW_STEP; row < WINDOW_ROWS; row++)
        for (int side = 0; side < 2; side++)
            below[side] = MIN(below[side], window[row][side]);
    push_ends(tracker, figure, window, find_exposed_ends(figure, window, 0, WINDOW_STEP, below));
}

void hull_tracker_advance(HullTracker *tracker, size_t count)
{
    const OpenFigures *open = tracker->open;
    for (size_t i = 0; i < count; i++) {
        OpenFigure *figure = &open->figures[open->listed[i]];
        RowEnds *window = open_window(open, open->listed[i]);
        if (key_row(figure->first) < tracker->top + WINDOW_STEP)
            leave_upper_half(tracker, figure, window);
        memcpy(window, window + WINDOW_STEP, WINDOW_STEP * sizeof(RowEnds));
        for (int row = WINDOW_STEP; row < WINDOW_ROWS; row++)
            window[row][0] = window[row][1] = INT32_MAX;
    }
    tracker->top += WINDOW_STEP;
}

/* Two opposite corners serve as well as four. */
static Hull box_of(HullTracker *tracker, const RowEnds ends, int32_t top, int32_t bottom)
{
    if (!array_reserve(&tracker->corners, 2, tracker->status))
        return (Hull){0};
    Point *corners = tracker->corners.items;
    corners[0] = (Point){ends[0], top};
    corners[1] = (Point){-ends[1], bottom};
    return (Hull){corners, 2 - (size_t)point_equal(corners[0], corners[1])};
}

Hull hull_tracker_close(HullTracker *tracker, Slot slot)
{
    static const RowEnds nothing = {INT32_MAX, INT32_MAX};
    OpenFigure *figure = &tracker->open->figures[slot];
    RowEnds *window = open_window(tracker->open, slot);
    int32_t last_row = tracker->open->last_rows[slot];
    if (!tracker->wants_hulls)
        return box_of(tracker, window[0], key_row(figure->first), last_row);
    int from = MAX(key_row(figure->first) - tracker->top, 0);
    int to = last_row + 1 - tracker->top;
    if (!push_ends(tracker, figure, window, find_exposed_ends(figure, window, from, to, nothing)))
        return (Hull){0};
    return chain_close(&tracker->chains, figure->sides[0], figure->sides[1], &tracker->corners,
                       tracker->status);
}

bool hull_tracker_learn(HullTracker *tracker, Slot slot, uint64_t outline, KnownOutline *known)
{
    OpenFigure *figure = &tracker->open->figures[slot];
    bool fits =
        hull_key_make(&known->hull, hull_tracker_close(tracker, slot), key_point(figure->first));
    known->outline = fits ? outline : 0;
    figure->outermost[0] = figure->outermost[1] = INT32_MAX;
    figure->sides[0] = figure->sides[1] = 0;
    return fits;
}
