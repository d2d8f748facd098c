#include "outline/tracer.h"

/* A path of one step. */
static uint32_t new_step(Tracer *tracer, int32_t x, int32_t y)
{
    uint32_t step = tracer->first_spare;
    if (tracer->spare_count) {
        tracer->first_spare = tracer->steps.items[step].next;
        tracer->spare_count--;
    } else {
        step = (uint32_t)tracer->steps.count++;
    }
    tracer->steps.items[step] = (Step){{x, y}, step, step};
    return step;
}

static void close_walk(Tracer *tracer, uint32_t tail, const Span *span)
{
    Step *steps = tracer->steps.items;
    Buffer *code = &tracer->code;
    uint32_t count = 0;
    uint32_t step = tail;
    Corner last = {0, 0};
    code->count = 0;
    do {
        if (!array_reserve(code, 2 * VARINT_MOST_BYTES, tracer->status))
            return;
        step = steps[step].next;
        uint8_t *at = varint_put_signed(code->items + code->count, steps[step].from.x - last.x);
        code->count = (size_t)(varint_put_signed(at, steps[step].from.y - last.y) - code->items);
        last = steps[step].from;
        count++;
    } while (step != tail);

    walk_store_add(tracer->walks, span->figure, span->part, code);
    uint32_t head = steps[tail].next;
    steps[tail].next = tracer->first_spare;
    tracer->first_spare = head;
    tracer->spare_count += count;
}

/* Leads one path into another, or into itself, along a side of this span. */
static void link_paths(Tracer *tracer, uint32_t tail, uint32_t head, const Span *span)
{
    Step *steps = tracer->steps.items;
    uint32_t first = steps[tail].next;
    if (first == head) {
        close_walk(tracer, tail, span);
        return;
    }
    uint32_t last = steps[head].tail;
    steps[tail].next = head;
    steps[last].next = first;
    steps[first].tail = last;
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
    if (upper->start == lower->start) {
        lower->head = upper->head;
    } else if (upper->start < lower->start) {
        lower->head = new_step(tracer, lower->start, sweep->y);
        if (sweep->under_upper)
            sweep->under_upper->tail = lower->head;
        else
            link_paths(tracer, lower->head, upper->head, upper);
    } else {
        uint32_t top = new_step(tracer, earlier ? earlier->end : lower->start, sweep->y);
        if (earlier)
            link_paths(tracer, earlier->tail, top, upper);
        else
            lower->head = top;
        link_paths(tracer, top, upper->head, upper);
    }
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
    uint32_t bottom = new_step(tracer, upper->end, sweep->y);
    link_paths(tracer, upper->tail, bottom, upper);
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
        lower->head = lower->tail = new_step(tracer, lower->start, sweep->y);
    } else if (met->end < lower->end) {
        lower->tail = new_step(tracer, met->end, sweep->y);
        link_paths(tracer, met->tail, lower->tail, met);
    }
}

/* Every horizontal edge has two ends, and every span gives at most two. */
static bool make_room(Tracer *tracer, size_t spans)
{
    if (MAX(tracer->steps.count, tracer->walks->part_count) + spans > UINT32_MAX)
        return status_fail(tracer->status, "one rank has too many outlines to trace: use more");
    return array_reserve(&tracer->steps, spans, tracer->status);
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
    array_free(&tracer->steps);
    array_free(&tracer->code);
}
