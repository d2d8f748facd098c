#include "outline/edge_sweep.h"

#include "base/sort.h"
#include "outline/tracer.h"

/* The spans that the sweep line crosses. The tracer sees only those that a corner touches. */
typedef struct {
    KeyedArray columns; /* every x of a corner, ascending */
    Span *spans;        /* by the column of their start */
    size_t leaves;      /* a power of two */
    bool *occupied;     /* a heap-ordered tree: whether a span starts in any column under a node */
} SweepLine;

static size_t column_of(const SweepLine *line, int32_t x)
{
    return search_keyed(line->columns.items, line->columns.count, (uint64_t)x);
}

static void occupy(SweepLine *line, size_t column, bool occupied)
{
    size_t node = line->leaves + column;
    line->occupied[node] = occupied;
    for (; node > 1; node /= 2)
        line->occupied[node / 2] = line->occupied[node] || line->occupied[node ^ 1];
}

/* Moves the span that holds x or ends there, if there is one, from the line to `taken`. */
static void take_span_at(SweepLine *line, int32_t x, SpanArray *taken, Status *status)
{
    size_t node = line->leaves + column_of(line, x);
    while (!line->occupied[node]) {
        node >>= __builtin_ctzll(node); /* up, until there is a sibling on the left */
        if (node-- == 1)
            return;
    }
    while (node < line->leaves)
        node = 2 * node + line->occupied[2 * node + 1];
    size_t column = node - line->leaves;
    if (line->spans[column].end >= x && array_push(taken, line->spans[column], status))
        occupy(line, column, false);
}

static void put_spans(SweepLine *line, const SpanArray *spans)
{
    for (size_t i = 0; i < spans->count; i++) {
        size_t column = column_of(line, spans->items[i].start);
        line->spans[column] = spans->items[i];
        occupy(line, column, true);
    }
}

/* A corner is a Keyed: its corner_key, and by how much it changes the cover of all that lies to the
 * right and below, modulo 2^64. */
static Corner place_of(Keyed corner)
{
    return (Corner){(int32_t)(corner.key & INT32_MAX), (int32_t)(corner.key >> 31)};
}

/* Sorts, adds up the values of equal keys, and drops the zeros. */
static void add_up(KeyedArray *array, Status *status)
{
    Keyed *items = array->items;
    size_t kept = 0;
    sort_keyed(items, array->count, status);
    for (size_t i = 0; i < array->count; i++) {
        if (i + 1 < array->count && items[i + 1].key == items[i].key)
            items[i + 1].value += items[i].value;
        else if (items[i].value)
            items[kept++] = items[i];
    }
    array->count = kept;
}

static KeyedArray corners_of(const Buffer *mail, Status *status)
{
    KeyedArray corners = {0};
    for (Parcel *parcel = mail_next(mail, NULL); parcel; parcel = mail_next(mail, parcel)) {
        const VerticalEdge *edge = parcel_data(parcel);
        for (size_t count = parcel->size / sizeof *edge; count; count--, edge++) {
            Keyed ends[] = {{corner_key((Corner){edge->x, edge->low}), (uint64_t)edge->sign},
                            {corner_key((Corner){edge->x, edge->high}), (uint64_t)-edge->sign}};
            array_append(&corners, ends, COUNT_OF(ends), status);
        }
    }
    add_up(&corners, status);
    return corners;
}

static bool line_create(SweepLine *line, const KeyedArray *corners, Status *status)
{
    *line = (SweepLine){.leaves = 1};
    for (size_t i = 0; i < corners->count; i++)
        array_push(&line->columns, ((Keyed){(uint64_t)place_of(corners->items[i]).x, 1}), status);
    add_up(&line->columns, status);
    while (line->leaves < line->columns.count)
        line->leaves *= 2;
    line->spans = memory_new(line->columns.count, sizeof *line->spans, status);
    line->occupied = memory_new(2 * line->leaves, sizeof *line->occupied, status);
    return line->spans && line->occupied;
}

/* What the corners of one y make of the spans that they touch. */
static void change_spans(const SpanArray *above, const Keyed *corners, size_t count,
                         SpanArray *below, Status *status)
{
    uint64_t cover = 0;
    int32_t start = 0;
    below->count = 0;
    for (size_t side = 0, i = 0; side < 2 * above->count || i < count;) {
        int64_t side_x = INT64_MAX;
        if (side < 2 * above->count)
            side_x = side % 2 ? above->items[side / 2].end : above->items[side / 2].start;
        int64_t corner_x = i < count ? place_of(corners[i]).x : INT64_MAX;
        int32_t x = (int32_t)MIN(side_x, corner_x);
        if (!cover)
            start = x;
        if (side_x <= corner_x)
            cover += side++ % 2 ? UINT64_MAX : 1;
        if (corner_x <= side_x)
            cover += corners[i++].value;
        if (!cover && start < x)
            array_push(below, ((Span){.start = start, .end = x, .figure = FIGURE_ELSEWHERE}),
                       status);
    }
}

void edge_sweep(Buffer *edges, WalkStore *walks)
{
    Status *status = &walks->job->status;
    KeyedArray corners = corners_of(edges, status);
    array_free(edges);
    Tracer tracer = {status, .walks = walks};
    SpanArray above = {0};
    SpanArray below = {0};
    SweepLine line;
    bool ready = line_create(&line, &corners, status);
    for (size_t first = 0, end = 0; ready && status_ok(status) && end < corners.count;
         first = end) {
        int32_t y = place_of(corners.items[first]).y;
        above.count = 0;
        for (; end < corners.count && place_of(corners.items[end]).y == y; end++)
            take_span_at(&line, place_of(corners.items[end]).x, &above, status);
        change_spans(&above, corners.items + first, end - first, &below, status);
        tracer_advance(&tracer, y, &above, &below);
        put_spans(&line, &below);
    }
    array_free(&corners);
    array_free(&above);
    array_free(&below);
    array_free(&line.columns);
    free(line.spans);
    free(line.occupied);
    tracer_free(&tracer);
}
