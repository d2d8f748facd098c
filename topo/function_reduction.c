/* The work is the product of two or three sets of items. Stage by stage, a square of the base
 * divides its largest set among its quadrants and copies the others to all of them, until every
 * pair or triple has met on one block. The values are combined on the same way back.
 *
 * A square keeps its items on a level with a node for each, so a stage takes as many steps as the
 * root of their number. The sets shrink geometrically, which gives the paper's bound for the whole.
 */
#include "topo/function_reduction.h"

#include "base/box.h"
#include "topo/subgrid.h"

enum { MOST_SETS = 3, QUADRANTS = 4 };

typedef struct {
    int64_t first, end;
} NumberSpan;

/* The items that are to meet under a square of the base. */
typedef struct {
    Box square;
    NumberSpan sets[MOST_SETS];
} SquareTask;

typedef struct {
    const ItemLevel *source;
    int set_count;
    Subgrid subgrid;
    SquareTask task;   /* of this rank's square */
    SquareTask widest; /* of the top-left one, by which all ranks choose the same level */
} ReductionStage;

/* Precedes an item or a value in the mail. */
typedef struct {
    int32_t set, number;
} ItemTag;

static int64_t span_length(NumberSpan span)
{
    return span.end - span.first;
}

static int largest_set(const ReductionStage *stage, const SquareTask *task)
{
    int largest = 0;
    for (int set = 1; set < stage->set_count; set++)
        if (span_length(task->sets[set]) > span_length(task->sets[largest]))
            largest = set;
    return largest;
}

static Box quadrant_of(Box square, int bits, int quadrant)
{
    int32_t col = MIN(square.left + (1 << (bits - 1)), square.right);
    int32_t row = MIN(square.top + (1 << (bits - 1)), square.bottom);
    return (Box){quadrant % 2 ? col : square.left, quadrant / 2 ? row : square.top,
                 quadrant % 2 ? square.right : col, quadrant / 2 ? square.bottom : row};
}

/* A quadrant's share goes by its blocks. One that gets none of the divided set needs no copies. */
static SquareTask task_of_quadrant(const ReductionStage *stage, SquareTask whole, int quadrant)
{
    int bits = stage->subgrid.row_bits;
    int64_t before = 0;
    for (int earlier = 0; earlier < quadrant; earlier++)
        before += box_area(quadrant_of(whole.square, bits, earlier));
    SquareTask part = whole;
    part.square = quadrant_of(whole.square, bits, quadrant);
    NumberSpan *span = &part.sets[largest_set(stage, &whole)];
    int64_t count = span_length(*span);
    int64_t area = MAX(box_area(whole.square), 1); /* the base may end before a square */
    *span = (NumberSpan){span->first + divide_up(count * before, area),
                         span->first + divide_up(count * (before + box_area(part.square)), area)};
    return span_length(*span) ? part : (SquareTask){.square = part.square};
}

static Grid nodes_over(Box square, int level)
{
    return (Grid){(int)divide_up(box_height(square), 1 << level),
                  (int)divide_up(box_width(square), 1 << level)};
}

static bool is_wide_enough(const ReductionStage *stage)
{
    const SquareTask *task = &stage->widest;
    Grid nodes = nodes_over(task->square, stage->subgrid.level);
    return stage->subgrid.level <= stage->subgrid.row_bits &&
           nodes.rows * nodes.cols >= span_length(task->sets[largest_set(stage, task)]);
}

static ReductionStage first_stage(const ItemLevel *source, int set_count)
{
    Grid base = layout_shape(&source->topo->layout);
    NumberSpan all = {0, source->total};
    SquareTask task = {{0, 0, base.cols, base.rows}, {all, all, all}};
    int bits = 0;
    while (1 << bits < MAX(base.rows, base.cols))
        bits++;
    bool has_levels = source->topo->layout.network == MATHULL_PYRAMID;
    ReductionStage stage = {source, set_count, {bits, bits, has_levels ? bits : 0}, task, task};
    while (stage.subgrid.level && !is_wide_enough(&stage))
        stage.subgrid.level--;
    return stage;
}

/* The top-left place under the lowest node that this rank plays. */
static int own_place(const Topology *topo)
{
    int place = TOPO_NONE;
    for (int level = 0; place == TOPO_NONE; level++)
        place = subgrid_own_node(topo, (Subgrid){.level = level});
    return place;
}

static ReductionStage next_stage(const ReductionStage *stage)
{
    const Topology *topo = stage->source->topo;
    int cols = layout_shape(&topo->layout).cols;
    int bits = stage->subgrid.row_bits - 1;
    int place = own_place(topo);
    int quadrant = (place / cols >> bits & 1) * 2 + (place % cols >> bits & 1);
    ReductionStage next = {stage->source,
                           stage->set_count,
                           {bits, bits, stage->subgrid.level},
                           task_of_quadrant(stage, stage->task, quadrant),
                           task_of_quadrant(stage, stage->widest, 0)};
    next.subgrid.level -= next.subgrid.level && !is_wide_enough(&next);
    return next;
}

/* Each set lies on all nodes of its square, in reading order. */
static int holder_of(const ReductionStage *stage, const SquareTask *task, ItemTag tag)
{
    int level = stage->subgrid.level;
    Grid nodes = nodes_over(task->square, level);
    NumberSpan span = task->sets[tag.set];
    int node =
        (int)((tag.number - span.first) * nodes.rows * nodes.cols / MAX(span_length(span), 1));
    int row = task->square.top + (node / nodes.cols << level);
    int col = task->square.left + (node % nodes.cols << level);
    return row * layout_shape(&stage->source->topo->layout).cols + col;
}

static NumberSpan own_span(const ReductionStage *stage, int set)
{
    const Topology *topo = stage->source->topo;
    int place = subgrid_own_node(topo, stage->subgrid);
    if (place == TOPO_NONE || !status_ok(topo->status))
        return (NumberSpan){0};
    int cols = layout_shape(&topo->layout).cols;
    int level = stage->subgrid.level;
    Box square = stage->task.square;
    Grid nodes = nodes_over(square, level);
    int node = ((place / cols - square.top) >> level) * nodes.cols +
               ((place % cols - square.left) >> level);
    NumberSpan all = stage->task.sets[set];
    int64_t count = (int64_t)nodes.rows * nodes.cols;
    return (NumberSpan){all.first + divide_up(node * span_length(all), count),
                        all.first + divide_up((node + 1) * span_length(all), count)};
}

static void post_tagged(Buffer *mail, int to, ItemTag tag, const void *data, size_t size,
                        Status *status)
{
    ItemTag *room = mail_add(mail, to, sizeof tag + size, status);
    if (room) {
        *room = tag;
        memcpy(room + 1, data, size);
    }
}

static void fill_with_zeros(Buffer *buffer, NumberSpan span, size_t size, Status *status)
{
    size_t bytes = (size_t)span_length(span) * size;
    buffer->count = 0;
    if (bytes && array_reserve(buffer, bytes, status))
        memset(buffer->items, 0, buffer->count = bytes);
}

/* Puts the items in order, and frees the mail. */
static void take_items(const ReductionStage *stage, Buffer *mail, Buffer *sets)
{
    Status *status = stage->source->topo->status;
    size_t size = stage->source->item_size;
    for (int set = 0; set < stage->set_count; set++) {
        NumberSpan own = own_span(stage, set);
        fill_with_zeros(&sets[set], own, size, status);
        for (Parcel *parcel = NULL; status_ok(status) && (parcel = mail_next(mail, parcel));) {
            const ItemTag *tag = parcel_data(parcel);
            if (tag->set == set && sets[set].items)
                memcpy(sets[set].items + (size_t)(tag->number - own.first) * size, tag + 1, size);
        }
    }
    array_free(mail);
}

ItemLevel topo_write_to_level(Topology *topo, const void *items, size_t count, size_t item_size,
                              int64_t total)
{
    ItemLevel level = {.topo = topo, .item_size = item_size, .total = total};
    ReductionStage stage = first_stage(&level, 1);
    Buffer mail = {0};
    for (size_t i = 0; i < count; i++) {
        const void *item = (const uint8_t *)items + i * item_size;
        ItemTag tag = {0, (int32_t) * (const int64_t *)item};
        post_tagged(&mail, holder_of(&stage, &stage.task, tag), tag, item, item_size, topo->status);
    }
    topo_lower_mail(topo, &mail);
    subgrid_rise(topo, stage.subgrid, &mail);
    subgrid_cross(topo, stage.subgrid, &mail);
    take_items(&stage, &mail, &level.items);
    return level;
}

static void send_items_down(const ReductionStage *stage, const ReductionStage *next,
                            const Buffer *sets, Buffer *mail)
{
    Topology *topo = stage->source->topo;
    size_t size = stage->source->item_size;
    for (int quadrant = 0; quadrant < QUADRANTS; quadrant++) {
        SquareTask part = task_of_quadrant(stage, stage->task, quadrant);
        for (int set = 0; set < stage->set_count; set++) {
            NumberSpan own = own_span(stage, set);
            int64_t end = MIN(own.end, part.sets[set].end);
            for (int64_t number = MAX(own.first, part.sets[set].first); number < end; number++) {
                ItemTag tag = {set, (int32_t)number};
                post_tagged(mail, holder_of(next, &part, tag), tag,
                            sets[set].items + (size_t)(number - own.first) * size, size,
                            topo->status);
            }
        }
    }
    subgrid_cross(topo, stage->subgrid, mail);
    if (next->subgrid.level < stage->subgrid.level)
        subgrid_lower(topo, stage->subgrid.level, mail);
}

static void send_values_up(const ReductionStage *stage, const ReductionStage *next,
                           const Buffer *values, size_t size, Buffer *mail)
{
    Topology *topo = stage->source->topo;
    NumberSpan own = own_span(next, 0);
    for (int64_t i = 0; i < span_length(own); i++) {
        ItemTag tag = {0, (int32_t)(own.first + i)};
        post_tagged(mail, holder_of(stage, &stage->task, tag), tag,
                    values->items + (size_t)i * size, size, topo->status);
    }
    if (next->subgrid.level < stage->subgrid.level)
        subgrid_lift(topo, stage->subgrid.level, mail);
    subgrid_cross(topo, stage->subgrid, mail);
}

/* A value may need more alignment than the mail gives it. */
static void combine_values(const ReductionStage *stage, const ReducedFunction *function,
                           const Buffer *mail, Buffer *values)
{
    Status *status = stage->source->topo->status;
    size_t size = function->value_size;
    int64_t first = own_span(stage, 0).first;
    Buffer aligned = {0};
    for (Parcel *parcel = NULL; status_ok(status) && (parcel = mail_next(mail, parcel));) {
        const ItemTag *tag = parcel_data(parcel);
        aligned.count = 0;
        if (buffer_append(&aligned, tag + 1, size, status))
            function->combine(values->items + (size_t)(tag->number - first) * size, aligned.items,
                              size, function->user);
    }
    array_free(&aligned);
}

static void apply_to_all(const ReducedFunction *function, const Buffer *sets, size_t size,
                         Buffer *values)
{
    for (size_t a = 0; a < values->count / function->value_size; a++)
        for (size_t b = 0; b < sets[1].count; b += size)
            function->apply(values->items + a * function->value_size, sets[0].items + a * size,
                            sets[1].items + b, sets[2].items, sets[2].count / size, function->user);
}

static void reduce_from(const ReductionStage *stage, const ReducedFunction *function,
                        const Buffer *sets, Buffer *values)
{
    fill_with_zeros(values, own_span(stage, 0), function->value_size, stage->source->topo->status);
    if (!stage->subgrid.row_bits) {
        apply_to_all(function, sets, stage->source->item_size, values);
        return;
    }
    ReductionStage next = next_stage(stage);
    Buffer mail = {0};
    Buffer next_sets[MOST_SETS] = {0};
    Buffer next_values = {0};
    send_items_down(stage, &next, sets, &mail);
    take_items(&next, &mail, next_sets);
    reduce_from(&next, function, next_sets, &next_values);
    send_values_up(stage, &next, &next_values, function->value_size, &mail);
    combine_values(stage, function, &mail, values);
    for (int set = 0; set < MOST_SETS; set++)
        array_free(&next_sets[set]);
    array_free(&next_values);
    array_free(&mail);
}

void topo_reduce_function(const ItemLevel *level, const ReducedFunction *function, Buffer *values)
{
    ReductionStage stage = first_stage(level, function->is_of_triples ? 3 : 2);
    Buffer thirds = function->is_of_triples ? level->items : (Buffer){0};
    reduce_from(&stage, function, (Buffer[]){level->items, level->items, thirds}, values);
}
