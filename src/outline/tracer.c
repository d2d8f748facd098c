#include "outline/tracer.h"

#include <stddef.h>

enum { SHORT_MOVE = 64 }; /* a smaller one is one byte as a signed varint */

/* A path of one step. */
static uint32_t new_path(Tracer *tracer, Corner from)
{
    uint32_t path = tracer->first_spare;
    if (tracer->spare_count) {
        tracer->first_spare = tracer->stretches.items[path].next;
        tracer->spare_count--;
        __builtin_prefetch(&tracer->stretches.items[tracer->first_spare]);
    } else {
        path = (uint32_t)tracer->stretches.count++;
    }
    tracer->stretches.items[path] =
        (PathStretch){from, from, path, path, .begin = STRETCH_CODE_BYTES};
    return path;
}

/* Copies of a fixed size are the fastest. What they take too much is overwritten. */
static uint8_t *put_stretch(uint8_t *at, const PathStretch *stretch, Corner before)
{
    at = varint_put_signed(at, stretch->first.x - before.x);
    at = varint_put_signed(at, stretch->first.y - before.y);
    memcpy(at, (const uint8_t *)stretch + offsetof(PathStretch, code) + stretch->begin,
           STRETCH_CODE_BYTES);
    at += STRETCH_CODE_BYTES - stretch->begin;
    memcpy(at, stretch->code, STRETCH_CODE_BYTES);
    return at + stretch->end;
}

static void close_walk(Tracer *tracer, uint32_t tail, const Span *span)
{
    PathStretch *stretches = tracer->stretches.items;
    Buffer *code = &tracer->code;
    uint32_t head = stretches[tail].next;
    uint32_t at = tail;
    Corner before = {0, 0};
    code->count = 0;
    do {
        if (!array_reserve(code, 2 * (VARINT_MOST_BYTES + STRETCH_CODE_BYTES), tracer->status))
            return;
        at = stretches[at].next;
        code->count =
            (size_t)(put_stretch(code->items + code->count, &stretches[at], before) - code->items);
        before = stretches[at].last;
        tracer->spare_count++;
    } while (at != tail);
    stretches[tail].next = tracer->first_spare;
    tracer->first_spare = head;
    walk_store_add(tracer->walks, span->figure, span->part, code);
}

static void join_paths(Tracer *tracer, uint32_t tail, uint32_t head)
{
    PathStretch *stretches = tracer->stretches.items;
    uint32_t first = stretches[tail].next;
    uint32_t last = stretches[head].tail;
    stretches[tail].next = head;
    stretches[last].next = first;
    stretches[first].tail = last;
}

/* Leads one path into another, or into itself, along a side of this span. */
static void link_paths(Tracer *tracer, uint32_t tail, uint32_t head, const Span *span)
{
    if (tracer->stretches.items[tail].next == head)
        close_walk(tracer, tail, span);
    else
        join_paths(tracer, tail, head);
}

static inline bool has_room_for(const PathStretch *stretch, Corner from, Corner to)
{
    uint32_t moves =
        ((uint32_t)(to.x - from.x) + SHORT_MOVE) | ((uint32_t)(to.y - from.y) + SHORT_MOVE);
    return moves < 2 * SHORT_MOVE && stretch->begin != stretch->end;
}

static inline void put_short_move(uint8_t *at, Corner from, Corner to)
{
    int32_t x = to.x - from.x;
    int32_t y = to.y - from.y;
    at[0] = (uint8_t)(2 * x ^ x >> 31);
    at[1] = (uint8_t)(2 * y ^ y >> 31);
}

/* Returns the path's new tail. */
static inline uint32_t append_step(Tracer *tracer, uint32_t tail, Corner from)
{
    PathStretch *stretch = &tracer->stretches.items[tail];
    if (!has_room_for(stretch, stretch->last, from)) {
        uint32_t added = new_path(tracer, from);
        join_paths(tracer, tail, added);
        return added;
    }
    put_short_move(stretch->code + stretch->end, stretch->last, from);
    stretch->end += 2;
    stretch->last = from;
    return tail;
}

/* Returns the path's new head. */
static inline uint32_t prepend_step(Tracer *tracer, uint32_t head, Corner from)
{
    PathStretch *stretch = &tracer->stretches.items[head];
    if (!has_room_for(stretch, from, stretch->first)) {
        uint32_t added = new_path(tracer, from);
        join_paths(tracer, added, head);
        return added;
    }
    stretch->begin -= 2;
    put_short_move(stretch->code + stretch->begin, from, stretch->first);
    stretch->first = from;
    return head;
}

/* A span above and one below, each with the last span of its figure that it met on the other side.
 */
typedef struct {
    int32_t y;
    const Span *upper, *over_lower;
    Span *lower, *under_upper;
} SpanSweep;

/* The two overlap. Makes the edge that leads to the left end of the overlap. */
static void meet(Tracer *tracer, SpanSweep *sweep)
{
    const Span *upper = sweep->upper;
    const Span *earlier = sweep->over_lower;
    Span *lower = sweep->lower;
    lower->part = earlier && lower->part != upper->part
                      ? walk_store_join_parts(tracer->walks, lower->part, upper->part)
                      : upper->part;
    Corner left = {lower->start, sweep->y};
    if (upper->start == lower->start)
        lower->head = upper->head;
    else if (sweep->under_upper)
        lower->head = sweep->under_upper->tail = new_path(tracer, left);
    else if (earlier)
        link_paths(tracer, append_step(tracer, earlier->tail, (Corner){earlier->end, sweep->y}),
                   upper->head, upper);
    else
        lower->head = prepend_step(tracer, upper->head, left);
    sweep->over_lower = upper;
    sweep->under_upper = lower;
}

/* Makes the bottom edge that is left at its right end. */
static void pass_upper(Tracer *tracer, SpanSweep *sweep)
{
    const Span *upper = sweep->upper++;
    Span *met = sweep->under_upper;
    sweep->under_upper = NULL;
    if (met && met->end >= upper->end) {
        met->tail = upper->tail;
        return;
    }
    uint32_t bottom = append_step(tracer, upper->tail, (Corner){upper->end, sweep->y});
    if (met)
        met->tail = bottom;
    else
        link_paths(tracer, bottom, upper->head, upper);
}

/* Likewise the top edge. */
static void pass_lower(Tracer *tracer, SpanSweep *sweep)
{
    Span *lower = sweep->lower++;
    const Span *met = sweep->over_lower;
    sweep->over_lower = NULL;
    if (!met) {
        lower->part = walk_store_new_part(tracer->walks);
        lower->head = lower->tail = new_path(tracer, (Corner){lower->start, sweep->y});
    } else if (met->end < lower->end) {
        lower->tail = append_step(tracer, met->tail, (Corner){met->end, sweep->y});
    }
}

/* Every horizontal edge has two ends, and every span gives at most two. One more stretch is for
 * put_stretch to read into. */
static bool make_room(Tracer *tracer, size_t spans)
{
    if (MAX(tracer->stretches.count, tracer->walks->part_count) + spans > UINT32_MAX)
        return status_fail(tracer->status, "one rank has too many outlines to trace: use more");
    return array_reserve(&tracer->stretches, spans + 1, tracer->status);
}

void tracer_advance(Tracer *tracer, int32_t y, const SpanArray *above, SpanArray *below)
{
    if (!status_ok(tracer->status) || !make_room(tracer, above->count + below->count))
        return;
    SpanSweep sweep = {.y = y, .upper = above->items, .lower = below->items};
    size_t uppers = above->count;
    size_t lowers = below->count;
    while (uppers && lowers) {
        const Span *upper = sweep.upper;
        const Span *lower = sweep.lower;
        if (upper->figure == lower->figure && upper->start < lower->end &&
            lower->start < upper->end)
            meet(tracer, &sweep);
        if (upper->end <= lower->end) {
            pass_upper(tracer, &sweep);
            uppers--;
        }
        if (lower->end <= upper->end) {
            pass_lower(tracer, &sweep);
            lowers--;
        }
    }
    for (; uppers; uppers--)
        pass_upper(tracer, &sweep);
    for (; lowers; lowers--)
        pass_lower(tracer, &sweep);
}

void tracer_free(Tracer *tracer)
{
    array_free(&tracer->stretches);
    array_free(&tracer->code);
}
