/* A quarter of the hull never returns to a rectangle of blocks that it has left. So a subtree that
 * is a rectangle reports one stretch of corners for each quarter, and gets back where the numbers
 * of each begin and which corner follows it. Other subtrees, which only an incomplete hypercube
 * has, pass on the stretches of their parts. */
#include "hull/enumeration.h"

#include "base/sort.h"

/* A key is the quarter, then the place along it: y, rising on the right and falling on the left. */
enum { PLACE_BITS = 62 };

/* Corners that follow each other. */
typedef struct {
    uint64_t key; /* of the first */
    int64_t count;
    Point first, last;
} CornerStretch;

/* It precedes a subtree's stretches. */
typedef struct {
    int64_t blocks;
    Box box; /* around them */
} SubtreeShape;

/* The answer to a stretch. Numbers that reach the total start again from 0. */
typedef struct {
    int64_t first, total;
    Point next;
} NumberRange;

typedef struct {
    Topology *topo;
    SubtreeShape shape;
    ARRAY(CornerStretch) parts;          /* this rank's corners one by one, then each child's */
    size_t ends[TOPO_MOST_LINKS + 1];    /* of those */
    KeyedArray order;                    /* of the parts */
    ARRAY(CornerStretch) reported;       /* what they join into */
    Buffer answers[TOPO_MOST_LINKS + 1]; /* for this rank, then for each child */
} Enumerator;

static Cells cells_of_marks(Topology *topo, const Marks *marks)
{
    Extremes ends = extremes_of(NULL, 0);
    for (size_t i = 0; i < marks->count; i++)
        extremes_join(&ends, (Extremes[]){extremes_of(&marks->items[i].at, 1)});
    bool has_any = extremes_share(topo, &ends) && is_somewhere(ends.highest[0]);
    return has_any ? cells_around(&ends, topo->layout.grid) : (Cells){.size = {1, 1}};
}

void marks_send_home(const PointSet *set, Marks *marks)
{
    Topology *topo = set->job->topo;
    Cells cells = set->image ? (Cells){.size = {1, 1}} : cells_of_marks(topo, marks);
    Buffer mail = {0};
    for (size_t i = 0; i < marks->count && status_ok(topo->status); i++) {
        Point at = marks->items[i].at;
        int home = set->image ? partition_block_at(&set->partition, (int32_t)at.x, (int32_t)-at.y)
                              : cells_block_at(&cells, at);
        mail_post(&mail, home, &marks->items[i], sizeof(Mark), topo->status);
    }
    topo_lower_mail(topo, &mail);
    topo_route(topo, &mail);
    marks->count = 0;
    for (Parcel *parcel = mail_next(&mail, NULL); parcel; parcel = mail_next(&mail, parcel))
        array_push(marks, *(const Mark *)parcel_data(parcel), topo->status);
    array_free(&mail);
}

static uint64_t key_of_mark(Mark mark)
{
    int64_t place = POINT_LIMIT + (quarter_is_right((int)mark.quarter) ? mark.at.y : -mark.at.y);
    return (uint64_t)mark.quarter << PLACE_BITS | (uint64_t)place;
}

/* A corner that ends several quarters counts in the first of them. */
static void list_own_corners(Enumerator *state, const Marks *marks)
{
    Status *status = state->topo->status;
    KeyedArray sorted = {0};
    for (size_t i = 0; i < marks->count && status_ok(status); i++)
        array_push(&sorted, ((Keyed){key_of_mark(marks->items[i]), i}), status);
    sort_keyed(sorted.items, sorted.count, status);
    for (size_t i = 0; i < sorted.count && status_ok(status); i++) {
        Point at = marks->items[sorted.items[i].value].at;
        size_t count = state->parts.count;
        if (!count || !(point_equal(at, state->parts.items[0].first) ||
                        point_equal(at, state->parts.items[count - 1].first)))
            array_push(&state->parts, ((CornerStretch){sorted.items[i].key, 1, at, at}), status);
    }
    state->ends[0] = state->parts.count;
    array_free(&sorted);
}

static void hear_children(Enumerator *state)
{
    Topology *topo = state->topo;
    SubtreeShape *shape = &state->shape;
    if (topo->block != TOPO_NONE)
        *shape = (SubtreeShape){1, {topo->col, topo->row, topo->col + 1, topo->row + 1}};
    Buffer report = {0};
    for (int i = 0; i < topo->child_count; i++) {
        report.count = 0;
        topo_receive(topo, topo->children[i], &report);
        if (!status_ok(topo->status))
            continue;
        const SubtreeShape *child = (const SubtreeShape *)report.items;
        shape->box = shape->blocks ? box_around(shape->box, child->box) : child->box;
        shape->blocks += child->blocks;
        array_append(&state->parts, child + 1,
                     (report.count - sizeof *child) / sizeof(CornerStretch), topo->status);
        state->ends[i + 1] = state->parts.count;
    }
    array_free(&report);
}

static const CornerStretch *part_at(const Enumerator *state, size_t i)
{
    return &state->parts.items[state->order.items[i].value];
}

static bool continues_stretch(const Enumerator *state, size_t i)
{
    return i > 0 && i < state->order.count && state->shape.blocks == box_area(state->shape.box) &&
           part_at(state, i)->key >> PLACE_BITS == part_at(state, i - 1)->key >> PLACE_BITS;
}

static void join_parts(Enumerator *state)
{
    Status *status = state->topo->status;
    for (size_t i = 0; i < state->parts.count && status_ok(status); i++)
        array_push(&state->order, ((Keyed){state->parts.items[i].key, i}), status);
    sort_keyed(state->order.items, state->order.count, status);
    for (size_t i = 0; i < state->order.count && status_ok(status); i++) {
        const CornerStretch *part = part_at(state, i);
        if (!continues_stretch(state, i)) {
            array_push(&state->reported, *part, status);
            continue;
        }
        CornerStretch *stretch = &state->reported.items[state->reported.count - 1];
        stretch->count += part->count;
        stretch->last = part->last;
    }
}

/* The first quarter starts at the upper of two rightmost corners, and the last ends at the lower.
 */
static void answer_at_root(const Enumerator *state, Buffer *ranges)
{
    const CornerStretch *all = state->reported.items;
    size_t count = state->reported.count;
    if (!count)
        return;
    int64_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += all[i].count;
    int64_t number = all[count - 1].last.x == all[0].first.x;
    for (size_t i = 0; i < count; number += all[i++].count) {
        NumberRange range = {number, total, all[(i + 1) % count].first};
        buffer_append(ranges, &range, sizeof range, state->topo->status);
    }
}

static void ask_parent(const Enumerator *state, Buffer *ranges)
{
    Topology *topo = state->topo;
    buffer_append(ranges, &state->shape, sizeof state->shape, topo->status);
    buffer_append(ranges, state->reported.items, state->reported.count * sizeof(CornerStretch),
                  topo->status);
    topo_send(topo, topo->parent, ranges->items, ranges->count);
    ranges->count = 0;
    topo_receive(topo, topo->parent, ranges);
}

static void divide_ranges(Enumerator *state, const NumberRange *ranges)
{
    NumberRange rest = {0};
    for (size_t i = 0; i < state->order.count && status_ok(state->topo->status); i++) {
        if (!continues_stretch(state, i))
            rest = *ranges++;
        NumberRange range = rest;
        if (continues_stretch(state, i + 1))
            range.next = part_at(state, i + 1)->first;
        rest.first += part_at(state, i)->count;
        int asker = 0;
        while (state->order.items[i].value >= state->ends[asker])
            asker++;
        buffer_append(&state->answers[asker], &range, sizeof range, state->topo->status);
    }
}

/* Only the last corner can have gone round to number 0. */
static void number_own_corners(const Enumerator *state, NumberedCorners *corners)
{
    const NumberRange *ranges = (const NumberRange *)state->answers[0].items;
    size_t count = state->answers[0].count / sizeof *ranges;
    size_t start = count && ranges[count - 1].first == ranges[0].total ? count - 1 : 0;
    for (size_t done = 0; done < count; done++) {
        size_t i = (start + done) % count;
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): each range answers a part */
        NumberedCorner corner = {ranges[i].first % ranges[i].total, state->parts.items[i].first,
                                 ranges[i].next};
        array_push(corners, corner, state->topo->status);
    }
}

void marks_enumerate(Topology *topo, const Marks *marks, NumberedCorners *corners)
{
    Enumerator state = {.topo = topo};
    Buffer ranges = {0};
    list_own_corners(&state, marks);
    hear_children(&state);
    join_parts(&state);
    (topo->parent == TOPO_NONE ? answer_at_root : ask_parent)(&state, &ranges);
    if (ranges.count)
        divide_ranges(&state, (const NumberRange *)ranges.items);
    for (int i = topo->child_count; i > 0; i--) {
        topo_send(topo, topo->children[i - 1], state.answers[i].items, state.answers[i].count);
        array_free(&state.answers[i]);
    }
    if (status_ok(topo->status))
        number_own_corners(&state, corners);
    array_free(&state.answers[0]);
    array_free(&state.parts);
    array_free(&state.order);
    array_free(&state.reported);
    array_free(&ranges);
}

void corners_of_hull(Hull hull, NumberedCorners *corners, Status *status)
{
    for (size_t i = 0; i < hull.count && status_ok(status); i++) {
        NumberedCorner corner = {(int64_t)i, hull.corners[i], hull.corners[hull_next(hull, i)]};
        array_push(corners, corner, status);
    }
}

typedef struct {
    const NumberedCorners *corners;
    size_t sent;
    PointArray *points;
    Status *status;
} CornerStream;

static bool produce_corner(Segment *segment, void *source)
{
    CornerStream *stream = source;
    if (stream->sent == stream->corners->count)
        return false;
    const NumberedCorner *corner = &stream->corners->items[stream->sent++];
    *segment = (Segment){(uint64_t)corner->number, (const uint8_t *)&corner->at, sizeof(Point)};
    return true;
}

static void consume_corner(const Segment *segment, void *user)
{
    CornerStream *stream = user;
    array_append(stream->points, segment->data, 1, stream->status);
}

void corners_gather(Topology *topo, const NumberedCorners *corners, PointArray *points)
{
    CornerStream stream = {corners, 0, points, topo->status};
    topo_stream_from(topo, produce_corner, &stream, consume_corner, &stream);
}
