/* Scans along the grid's lines, and their form on a tree. */
#include "base/sort.h"
#include "topo/network.h"

void scan_fold(const Scan *scan, Buffer *into, const void *later, size_t size, Status *status)
{
    if (!status_ok(status) || size == 0)
        return;
    if (into->count)
        scan->combine(into->items, later, size, scan->user);
    else
        buffer_append(into, later, size, status);
}

void scan_by_neighbours(Topology *topo, const Scan *scan, Buffer *own, Buffer *behind)
{
    Buffer onward = {0};
    topo_receive(topo, topo_adjacent_rank(topo, direction_opposite(scan->direction)), behind);
    scan_fold(scan, &onward, behind->items, behind->count, topo->status);
    scan_fold(scan, &onward, own->items, own->count, topo->status);
    topo_send(topo, topo_adjacent_rank(topo, scan->direction), onward.items, onward.count);
    array_free(&onward);
}

void topo_scan(Topology *topo, Direction direction, void *values, size_t size, Combine *combine,
               void *user)
{
    Grid grid = topo->layout.grid;
    Scan scan = {direction, combine, user};
    Buffer own = {0};
    Buffer behind = {0};
    if ((direction_is_vertical(direction) ? grid.rows : grid.cols) > 1) {
        if (status_ok(topo->status))
            buffer_append(&own, values, size, topo->status);
        topo->network->scan(topo, &scan, &own, &behind);
    }
    if (status_ok(topo->status) && size) {
        if (behind.count)
            memcpy(values, behind.items, size);
        else
            memset(values, 0, size);
    }
    array_free(&own);
    array_free(&behind);
}

/* On the tree, a subtree speaks for one stretch of each line that it covers. Stretches are
 * parcels: `to` is the line and `from` a position within the stretch, counted as the scan runs. */
typedef struct {
    Topology *topo;
    const Scan *scan;
    Buffer stretches;                 /* this rank's own, then each child's */
    size_t ends[TOPO_MOST_LINKS + 1]; /* of those parts */
    KeyedArray order;                 /* their offsets, by line and position */
} TreeScan;

static void post_stretch(Buffer *mail, int line, int position, const Buffer *value, Status *status)
{
    size_t at = mail->count;
    if (mail_post(mail, line, value->items, value->count, status))
        ((Parcel *)(mail->items + at))->from = position;
}

static void gather_stretches(TreeScan *tree, const Buffer *own)
{
    Topology *topo = tree->topo;
    Direction direction = tree->scan->direction;
    bool vertical = direction_is_vertical(direction);
    int position = vertical ? topo->row : topo->col;
    if (direction == NORTH || direction == WEST)
        position = INT32_MAX - MAX(position, 0);
    Buffer *all = &tree->stretches;
    if (topo->block != TOPO_NONE)
        post_stretch(all, vertical ? topo->col : topo->row, position, own, topo->status);
    tree->ends[0] = all->count;
    for (int i = 0; i < topo->child_count; i++) {
        topo_receive(topo, topo->children[i], all);
        tree->ends[i + 1] = all->count;
    }
    if (!status_ok(topo->status))
        return;
    for (Parcel *p = mail_next(all, NULL); p; p = mail_next(all, p)) {
        Keyed place = {(uint64_t)p->to << 32 | (uint32_t)p->from,
                       (uint64_t)((uint8_t *)p - all->items)};
        array_push(&tree->order, place, topo->status);
    }
    sort_keyed(tree->order.items, tree->order.count, topo->status);
}

static Parcel *stretch_at(const TreeScan *tree, size_t i)
{
    return (Parcel *)(tree->stretches.items + tree->order.items[i].value);
}

static bool ends_its_line(const TreeScan *tree, size_t i)
{
    return i + 1 == tree->order.count || stretch_at(tree, i + 1)->to != stretch_at(tree, i)->to;
}

static void total_each_line(const TreeScan *tree, Buffer *totals)
{
    Status *status = tree->topo->status;
    Buffer sum = {0};
    for (size_t i = 0; i < tree->order.count && status_ok(status); i++) {
        Parcel *stretch = stretch_at(tree, i);
        scan_fold(tree->scan, &sum, parcel_data(stretch), stretch->size, status);
        if (ends_its_line(tree, i)) {
            post_stretch(totals, stretch->to, stretch->from, &sum, status);
            sum.count = 0;
        }
    }
    array_free(&sum);
}

/* Gives each part what lies behind its stretches, line by line. */
static void share_prefixes(const TreeScan *tree, const Buffer *from_parent, Buffer *parts)
{
    Status *status = tree->topo->status;
    Buffer sum = {0};
    Parcel *behind = NULL;
    for (size_t i = 0; i < tree->order.count && status_ok(status); i++) {
        if (i == 0 || ends_its_line(tree, i - 1)) {
            sum.count = 0;
            behind = mail_next(from_parent, behind);
            if (behind)
                buffer_append(&sum, parcel_data(behind), behind->size, status);
        }
        int part = 0;
        while (tree->order.items[i].value >= tree->ends[part])
            part++;
        Parcel *stretch = stretch_at(tree, i);
        post_stretch(&parts[part], stretch->to, stretch->from, &sum, status);
        scan_fold(tree->scan, &sum, parcel_data(stretch), stretch->size, status);
    }
    array_free(&sum);
}

void scan_on_tree(Topology *topo, const Scan *scan, Buffer *own, Buffer *behind)
{
    TreeScan tree = {.topo = topo, .scan = scan};
    Buffer above = {0};
    Buffer parts[TOPO_MOST_LINKS + 1] = {0};
    gather_stretches(&tree, own);
    if (topo->parent != TOPO_NONE) {
        total_each_line(&tree, &above);
        topo_send(topo, topo->parent, above.items, above.count);
        above.count = 0;
        topo_receive(topo, topo->parent, &above);
    }
    share_prefixes(&tree, &above, parts);
    for (int i = topo->child_count; i > 0; i--) {
        topo_send(topo, topo->children[i - 1], parts[i].items, parts[i].count);
        array_free(&parts[i]);
    }
    Parcel *mine = mail_next(&parts[0], NULL);
    if (mine)
        buffer_append(behind, parcel_data(mine), mine->size, topo->status);
    array_free(&parts[0]);
    array_free(&above);
    array_free(&tree.stretches);
    array_free(&tree.order);
}
