#include "figures/scan/open_figure.h"

enum {
    SMALL_ROWS = 4,
    SMALL_PIXELS = 100, /* so that every column's offset fits a byte */
    KNOWN_BITS = 12
};

/* A key is a byte for each end of each row. */
typedef struct KnownOutline {
    uint64_t key;
    HullKey hull;
} KnownOutline;

bool hull_tracker_open(HullTracker *tracker, bool wants_hulls, Status *status)
{
    *tracker = (HullTracker){status, wants_hulls, .top = -2 * WINDOW_ROWS,
                             .known = memory_new(1 << KNOWN_BITS, sizeof(KnownOutline), status)};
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
static inline uint32_t find_exposed_ends(OpenFigure *figure, int from, int to, const RowEnds below)
{
    RowEnds down = {figure->outermost[0], figure->outermost[1]};
    RowEnds up = {below[0], below[1]};
    uint32_t exposed = 0;
    for (int row = from, mirrored = to - 1; row < to; row++, mirrored--)
        for (int side = 0; side < 2; side++) {
            exposed |= (uint32_t)(figure->window[row][side] < down[side]) << (2 * row + side) |
                       (uint32_t)(figure->window[mirrored][side] < up[side])
                           << (2 * mirrored + side);
            down[side] = MIN(down[side], figure->window[row][side]);
            up[side] = MIN(up[side], figure->window[mirrored][side]);
        }
    memcpy(figure->outermost, down, sizeof down);
    return exposed;
}

static bool push_ends(HullTracker *tracker, OpenFigure *figure, uint32_t ends)
{
    if (!chain_store_reserve(&tracker->chains, 2 * WINDOW_ROWS, tracker->status))
        return false;
    ChainStore chains = tracker->chains; /* a copy stays in registers */
    for (; ends; ends &= ends - 1) {
        int row = __builtin_ctz(ends) / 2;
        int side = __builtin_ctz(ends) % 2;
        figure->sides[side] =
            chain_push(&chains, figure->sides[side], figure->window[row][side], tracker->top + row);
    }
    tracker->chains = chains;
    return true;
}

static void leave_upper_half(HullTracker *tracker, OpenFigure *figure)
{
    RowEnds below = {INT32_MAX, INT32_MAX};
    for (int row = WINDOW_STEP; row < WINDOW_ROWS; row++)
        for (int side = 0; side < 2; side++)
            below[side] = MIN(below[side], figure->window[row][side]);
    push_ends(tracker, figure, find_exposed_ends(figure, 0, WINDOW_STEP, below));
}

void hull_tracker_advance(HullTracker *tracker, int32_t y, OpenFigure *open,
                          const SlotArray *living)
{
    if (!living->count)
        tracker->top = y - WINDOW_STEP;
    if (!tracker->wants_hulls || y < tracker->top + WINDOW_ROWS)
        return;
    for (size_t i = 0; i < living->count; i++) {
        OpenFigure *figure = &open[living->items[i]];
        if (key_row(figure->first) < tracker->top + WINDOW_STEP)
            leave_upper_half(tracker, figure);
        memcpy(figure->window, figure->window + WINDOW_STEP, WINDOW_STEP * sizeof(RowEnds));
        for (int row = WINDOW_STEP; row < WINDOW_ROWS; row++)
            figure->window[row][0] = figure->window[row][1] = INT32_MAX;
    }
    tracker->top += WINDOW_STEP;
}

/* Two opposite corners serve as well as four. */
static Hull box_of(HullTracker *tracker, const OpenFigure *figure)
{
    if (!array_reserve(&tracker->corners, 2, tracker->status))
        return (Hull){0};
    Point *corners = tracker->corners.items;
    corners[0] = (Point){figure->window[0][0], key_row(figure->first)};
    corners[1] = (Point){-figure->window[0][1], figure->row};
    return (Hull){corners, 2 - (size_t)point_equal(corners[0], corners[1])};
}

Hull open_figure_close_hull(HullTracker *tracker, OpenFigure *figure)
{
    static const RowEnds nothing = {INT32_MAX, INT32_MAX};
    if (!tracker->wants_hulls)
        return box_of(tracker, figure);
    int from = MAX(key_row(figure->first) - tracker->top, 0);
    int to = figure->row + 1 - tracker->top;
    if (!push_ends(tracker, figure, find_exposed_ends(figure, from, to, nothing)))
        return (Hull){0};
    return chain_close(&tracker->chains, figure->sides[0], figure->sides[1], &tracker->corners,
                       tracker->status);
}

/* The ends of the first rows, counted from the first pixel. No byte of a row with pixels is 0. What
 * is read past the window is the figure's own, and masked away. */
static inline uint64_t outline_key(const HullTracker *tracker, const OpenFigure *figure,
                                   int32_t rows)
{
    uint32_t ends[2 * SMALL_ROWS];
    uint32_t col = (uint32_t)key_col(figure->first);
    memcpy(ends,
           (const char *)figure + (size_t)(key_row(figure->first) - tracker->top) * sizeof(RowEnds),
           sizeof ends);
    uint64_t key = 0;
    for (int row = 0; row < SMALL_ROWS; row++)
        key |= (uint64_t)((uint8_t)(ends[2 * row] - col) | (uint8_t)(ends[2 * row + 1] + col) << 8)
               << 16 * row;
    return (key ^ 0x8080808080808080U) & UINT64_MAX >> (64 - 16 * rows);
}

bool open_figure_small_hull(HullTracker *tracker, OpenFigure *figure, HullKey *hull)
{
    int32_t rows = figure->row + 1 - key_row(figure->first);
    if (figure->sums.pixels > SMALL_PIXELS || (tracker->wants_hulls && rows > SMALL_ROWS))
        return false;
    if (!tracker->wants_hulls)
        return hull_key_make(hull, box_of(tracker, figure), key_point(figure->first));
    uint64_t key = outline_key(tracker, figure, rows);
    KnownOutline *known = &tracker->known[key * 0x9e3779b97f4a7c15U >> (64 - KNOWN_BITS)];
    if (known->key != key) {
        known->key = hull_key_make(&known->hull, open_figure_close_hull(tracker, figure),
                                   key_point(figure->first))
                         ? key
                         : 0;
        figure->outermost[0] = figure->outermost[1] = INT32_MAX;
        figure->sides[0] = figure->sides[1] = 0;
    }
    *hull = known->hull;
    return known->key == key;
}
