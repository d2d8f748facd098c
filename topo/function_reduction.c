/* Items pass along the level's rows and columns, a node's share at a step. A node then pairs those
 * of its row with those of its column, so that every pair meets on exactly one node, and the
 * partial values return along the rows. For triples, every row's items pass down the columns too.
 *
 * The paper copies the items to the levels below, so that each node has one pair or triple. Here a
 * node does that work itself. */
#include "topo/function_reduction.h"

#include <math.h>

static Grid nodes_at_height(Grid blocks, int height)
{
    return (Grid){((blocks.rows - 1) >> height) + 1, ((blocks.cols - 1) >> height) + 1};
}

/* A dedicated pyramid numbers a level as it would the base of a lower pyramid. */
static int rank_at(const ItemLevel *level, int row, int col)
{
    Layout layout = level->topo->layout;
    if (row < 0 || row >= level->nodes.rows || col < 0 || col >= level->nodes.cols)
        return TOPO_NONE;
    if (!layout.dedicated)
        return topo_rank_of(&layout, (row * layout.grid.cols + col) << level->height);
    layout.grid = level->nodes;
    return topo_rank_of(&layout, row * layout.grid.cols + col);
}

static int node_of(const ItemLevel *level, int rank)
{
    int cols = level->nodes.cols;
    for (int node = 0; node < level->nodes.rows * cols; node++)
        if (rank_at(level, node / cols, node % cols) == rank)
            return node;
    return TOPO_NONE;
}

/* The highest level that is wide enough, or else the base. */
static void choose_level(ItemLevel *level, int64_t total)
{
    Grid blocks = level->nodes = level->topo->layout.grid;
    if (level->topo->layout.network != MATHULL_PYRAMID) {
        int64_t rows = MIN(blocks.rows, (int64_t)ceil(sqrt((double)total)));
        level->nodes.cols = (int)MIN(blocks.cols, divide_up(total, rows));
        level->nodes.rows = (int)MIN(blocks.rows, divide_up(total, level->nodes.cols));
        return;
    }
    while (level->nodes.rows * level->nodes.cols > 1) {
        Grid above = nodes_at_height(blocks, level->height + 1);
        if ((int64_t)above.rows * above.cols < total)
            break;
        level->nodes = above;
        level->height++;
    }
}

/* Items rise to the node over their block. Any that stand above the level first come down to it. */
static void lift_to_level(ItemLevel *level)
{
    Topology *topo = level->topo;
    bool is_member = level->row != TOPO_NONE;
    if (topo->layout.dedicated && topo->rank < rank_at(level, 0, 0)) {
        topo_receive(topo, topo->parent, &level->items);
        size_t count = level->items.count / level->item_size;
        for (size_t i = 0, first = 0, end; i < (size_t)topo->child_count; i++, first = end) {
            end = count * (i + 1) / (size_t)topo->child_count * level->item_size;
            topo_send(topo, topo->children[i], end ? level->items.items + first : NULL,
                      end - first);
        }
        level->items.count = 0;
        return;
    }
    if (topo->layout.dedicated && is_member)
        topo_receive(topo, topo->parent, &level->items);
    for (int i = 0; i < topo->child_count; i++)
        if (node_of(level, topo->children[i]) == TOPO_NONE)
            topo_receive(topo, topo->children[i], &level->items);
    if (!is_member) {
        topo_send(topo, topo->parent, level->items.items, level->items.count);
        level->items.count = 0;
    }
}

static void deal_to_level(ItemLevel *level)
{
    Topology *topo = level->topo;
    Grid nodes = level->nodes;
    Buffer mail = {0};
    uint64_t turn = hash_mix((uint64_t)topo->rank);
    for (size_t at = 0; at < level->items.count; at += level->item_size) {
        int node = (int)(turn++ % (uint64_t)(nodes.rows * nodes.cols));
        mail_post(&mail, node / nodes.cols * topo->layout.grid.cols + node % nodes.cols,
                  level->items.items + at, level->item_size, topo->status);
    }
    topo_route(topo, &mail);
    level->items.count = 0;
    for (Parcel *p = mail_next(&mail, NULL); p; p = mail_next(&mail, p))
        buffer_append(&level->items, parcel_data(p), p->size, topo->status);
    array_free(&mail);
}

ItemLevel topo_write_to_level(Topology *topo, const void *items, size_t count, size_t item_size,
                              int64_t total)
{
    ItemLevel level = {.topo = topo, .item_size = item_size, .row = TOPO_NONE, .col = TOPO_NONE};
    buffer_append(&level.items, items, count * item_size, topo->status);
    choose_level(&level, MAX(total, 1));
    int node = node_of(&level, topo->rank);
    if (node != TOPO_NONE) {
        level.row = node / level.nodes.cols;
        level.col = node % level.nodes.cols;
    }
    (topo->layout.network == MATHULL_PYRAMID ? lift_to_level : deal_to_level)(&level);
    if (!status_ok(topo->status))
        level.items.count = 0;
    return level;
}

static int step_of(Direction direction)
{
    return direction == EAST || direction == SOUTH ? 1 : -1;
}

/* As topo_shift. `out` may be NULL, for nothing. */
static void shift_on_level(const ItemLevel *level, Direction direction, const Buffer *out,
                           Buffer *in)
{
    Topology *topo = level->topo;
    int down = direction == NORTH || direction == SOUTH ? step_of(direction) : 0;
    int across = step_of(direction) - down;
    bool is_member = level->row != TOPO_NONE;
    int to = is_member ? rank_at(level, level->row + down, level->col + across) : TOPO_NONE;
    Buffer sent = out && to != TOPO_NONE ? *out : (Buffer){0};
    in->count = 0;
    if (topo->layout.network != MATHULL_PYRAMID)
        topo_shift(topo, direction, sent.items, sent.count, in);
    else if (is_member)
        topo_swap(topo, to, sent.items, sent.count,
                  rank_at(level, level->row - down, level->col - across), in);
}

typedef struct {
    const ItemLevel *level;
    const ReducedFunction *function;
    Buffer *row_parts, *value_parts; /* one for each node of the row */
    Buffer row, column;              /* all their items */
} Pairing;

typedef void VisitShare(Pairing *pairing, int offset, const Buffer *share);

/* Shows every node of a row or column each one's share, its own too, with the offset of its owner.
 * Empty shares are left out. */
static void pass_along(Pairing *pairing, bool is_vertical, const Buffer *own, VisitShare *visit)
{
    const ItemLevel *level = pairing->level;
    Status *status = level->topo->status;
    Direction directions[2] = {is_vertical ? SOUTH : EAST, is_vertical ? NORTH : WEST};
    Buffer shares[2][2] = {0}; /* for each direction, of the odd and the even steps */
    if (own->count && status_ok(status))
        visit(pairing, 0, own);
    for (int step = 1; step < (is_vertical ? level->nodes.rows : level->nodes.cols); step++)
        for (int way = 0; way < 2; way++) {
            Buffer *in = &shares[way][step % 2];
            shift_on_level(level, directions[way], step > 1 ? &shares[way][1 - step % 2] : own, in);
            if (in->count && status_ok(status))
                visit(pairing, -step * step_of(directions[way]), in);
        }
    for (int i = 0; i < 4; i++)
        array_free(&shares[i / 2][i % 2]);
}

static void keep_for_row(Pairing *pairing, int offset, const Buffer *share)
{
    const ItemLevel *level = pairing->level;
    Status *status = level->topo->status;
    if (!pairing->value_parts)
        return;
    Buffer *values = &pairing->value_parts[level->col + offset];
    size_t size = share->count / level->item_size * pairing->function->value_size;
    buffer_append(&pairing->row, share->items, share->count, status);
    buffer_append(&pairing->row_parts[level->col + offset], share->items, share->count, status);
    if (array_reserve(values, size, status))
        memset(values->items, 0, values->count = size);
}

static void keep_for_column(Pairing *pairing, int offset, const Buffer *share)
{
    (void)offset;
    buffer_append(&pairing->column, share->items, share->count, pairing->level->topo->status);
}

static void apply_to_pairs(Pairing *pairing, int offset, const Buffer *thirds)
{
    (void)offset;
    const ReducedFunction *function = pairing->function;
    size_t size = pairing->level->item_size;
    for (int col = 0; col < pairing->level->nodes.cols; col++) {
        const Buffer *firsts = &pairing->row_parts[col];
        for (size_t a = 0; a < firsts->count / size; a++)
            for (size_t b = 0; b < pairing->column.count; b += size)
                function->apply(pairing->value_parts[col].items + a * function->value_size,
                                firsts->items + a * size, pairing->column.items + b, thirds->items,
                                thirds->count / size, function->user);
    }
}

static Buffer *values_of(const Pairing *pairing, int offset)
{
    const ItemLevel *level = pairing->level;
    int col = level->col + offset;
    bool exists = level->col != TOPO_NONE && col >= 0 && col < level->nodes.cols;
    return exists && status_ok(level->topo->status) ? &pairing->value_parts[col] : NULL;
}

/* Those that have furthest to go start first, and take in each node's on their way. */
static void return_values(Pairing *pairing)
{
    const ReducedFunction *function = pairing->function;
    Buffer in = {0};
    for (int reach = pairing->level->nodes.cols - 1; reach > 0; reach--)
        for (int way = -1; way <= 1; way += 2) {
            shift_on_level(pairing->level, way > 0 ? EAST : WEST, values_of(pairing, way * reach),
                           &in);
            Buffer *own = values_of(pairing, way * (reach - 1));
            for (size_t at = 0; own && at < in.count; at += function->value_size)
                function->combine(own->items + at, in.items + at, function->value_size,
                                  function->user);
        }
    array_free(&in);
}

void topo_reduce_function(const ItemLevel *level, const ReducedFunction *function, Buffer *values)
{
    Status *status = level->topo->status;
    size_t cols = (size_t)level->nodes.cols;
    Buffer *parts = memory_new(2 * cols, sizeof *parts, status);
    Pairing pairing = {level, function, .row_parts = parts,
                       .value_parts = parts ? parts + cols : NULL};
    pass_along(&pairing, false, &level->items, keep_for_row);
    pass_along(&pairing, true, &level->items, keep_for_column);
    if (function->is_of_triples)
        pass_along(&pairing, true, &pairing.row, apply_to_pairs);
    else if (parts && status_ok(status))
        apply_to_pairs(&pairing, 0, &(Buffer){0});
    return_values(&pairing);

    const Buffer *own = values_of(&pairing, 0);
    values->count = 0;
    if (own)
        buffer_append(values, own->items, own->count, status);
    for (size_t i = 0; parts && i < 2 * cols; i++)
        array_free(&parts[i]);
    free(parts);
    array_free(&pairing.row);
    array_free(&pairing.column);
}
