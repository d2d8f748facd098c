#include "hull/neighbours.h"

static Neighbours no_neighbours(void)
{
    Neighbours none;
    for (int quarter = 0; quarter < QUARTERS; quarter++)
        none.before[quarter] = none.after[quarter] = NOWHERE;
    return none;
}

/* Takes in points that all lie on one side. */
static void meet(Neighbours *near, Direction side, const Extremes *ends)
{
    for (int quarter = 0; quarter < QUARTERS; quarter++) {
        Direction below = quarter_is_upper(quarter) ? SOUTH : NORTH;
        Direction right = quarter_is_right(quarter) ? EAST : WEST;
        if (side == below || side == right)
            near->before[quarter] = higher_of(near->before[quarter], ends->highest[quarter]);
        else
            near->after[quarter] = righter_of(near->after[quarter], ends->rightmost[quarter]);
    }
}

static Direction side_of(Box other, Box own)
{
    if (other.bottom <= own.top || other.top >= own.bottom)
        return other.top < own.top ? NORTH : SOUTH;
    return other.left < own.left ? WEST : EAST;
}

/* For subtrees that are rectangles, of which each lies on one side of another. */
static Neighbours find_on_tree(Topology *topo, const Extremes *own)
{
    Subtree parts[TOPO_MOST_LINKS + 1];
    subtrees_report(topo, own, parts);
    Buffer above = {0};
    topo_receive(topo, topo->parent, &above);
    Neighbours outside = above.count ? *(const Neighbours *)above.items : no_neighbours();
    array_free(&above);

    Neighbours near = outside;
    for (int part = topo->child_count; part >= 0; part--) {
        near = outside;
        for (int other = 0; other <= topo->child_count; other++)
            if (other != part)
                meet(&near, side_of(parts[other].blocks, parts[part].blocks),
                     &parts[other].extremes);
        if (part > 0)
            topo_send(topo, topo->children[part - 1], &near, sizeof near);
    }
    return near;
}

typedef struct {
    int64_t is_there; /* a scan gives the first block zeros */
    Extremes ends;
} Behind;

static void join_behind(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    extremes_join(&((Behind *)into)->ends, &((const Behind *)later)->ends);
}

static Extremes scan_from(Topology *topo, Direction side, const Extremes *own)
{
    static const Direction away[] = {
        [NORTH] = SOUTH, [SOUTH] = NORTH, [WEST] = EAST, [EAST] = WEST};
    Behind behind = {true, *own};
    topo_scan(topo, away[side], &behind, sizeof behind, join_behind, NULL);
    return behind.is_there ? behind.ends : extremes_of(NULL, 0);
}

/* Along the block's own row of the grid, then across whole rows. */
static Neighbours find_by_scans(Topology *topo, const Extremes *own)
{
    Neighbours near = no_neighbours();
    Extremes row = *own;
    for (Direction side = WEST; side <= EAST; side++) {
        Extremes ends = scan_from(topo, side, own);
        meet(&near, side, &ends);
        extremes_join(&row, &ends);
    }
    for (Direction side = NORTH; side <= SOUTH; side++) {
        Extremes ends = scan_from(topo, side, &row);
        meet(&near, side, &ends);
    }
    return near;
}

/* A pyramid's scans would carry one record for each line of the grid through its upper nodes. Where
 * the network has another shape than the grid, only a line of blocks has rectangles for subtrees.
 */
Neighbours neighbours_find(Topology *topo, const Extremes *own)
{
    const Layout *layout = &topo->layout;
    bool is_line = layout->grid.rows == 1 || layout->grid.cols == 1;
    bool on_tree = layout_follows_grid(layout) ? layout->network == MATHULL_PYRAMID : is_line;
    return on_tree ? find_on_tree(topo, own) : find_by_scans(topo, own);
}
