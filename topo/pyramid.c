/* The pyramid: a mesh, and above it levels of half the side. A node is linked to its parent, its
 * children and its four neighbours. Reports go up and broadcasts down in log4 P rounds.
 *
 * Folded, a node is played by the top-left rank under it. Dedicated, every node has its own rank,
 * numbered level by level from the apex. */
#include "topo/communicators.h"
#include "topo/network.h"

/* Mail crosses on the highest level where a node's share stays below this many bytes. */
enum { NODE_LOAD = 32 * 1024 };

typedef struct {
    int level, row, col;
} Node;

static Grid level_grid(const Layout *layout, int level)
{
    Grid base = layout_shape(layout);
    return (Grid){((base.rows - 1) >> level) + 1, ((base.cols - 1) >> level) + 1};
}

static int apex_level(const Layout *layout)
{
    Grid base = layout_shape(layout);
    int level = 0;
    while ((MAX(base.rows, base.cols) - 1) >> level)
        level++;
    return level;
}

static int rank_of_node(const Layout *layout, Node node)
{
    Grid grid = level_grid(layout, node.level);
    if (node.row < 0 || node.row >= grid.rows || node.col < 0 || node.col >= grid.cols)
        return TOPO_NONE;
    if (!layout->dedicated)
        return (node.row * layout_shape(layout).cols + node.col) << node.level;
    int nodes_above = (grid.rows * grid.cols - 1) / 3;
    return nodes_above + node.row * grid.cols + node.col;
}

static Node node_over_place(const Layout *layout, int place, int level)
{
    int cols = layout_shape(layout).cols;
    return (Node){level, place / cols >> level, place % cols >> level};
}

static Node node_over(const Layout *layout, int block, int level)
{
    return node_over_place(layout, placement_of_block(layout, block), level);
}

/* Finds the node that this rank plays on a level, if any. */
static bool plays(const Topology *topo, int level, Node *node)
{
    const Layout *layout = &topo->layout;
    if (layout->dedicated) {
        int side = level_grid(layout, level).cols;
        int place = topo->rank - rank_of_node(layout, (Node){level, 0, 0});
        *node = (Node){level, place / side, place % side};
    } else {
        *node = node_over_place(layout, topo->rank, level);
    }
    return rank_of_node(layout, *node) == topo->rank;
}

static int rank_beside(const Topology *topo, Node node, int down, int across)
{
    return rank_of_node(&topo->layout, (Node){node.level, node.row + down, node.col + across});
}

int pyramid_rank_over(const Layout *layout, int block, int level)
{
    return rank_of_node(layout, node_over(layout, block, level));
}

int pyramid_block_under(const Topology *topo, int level)
{
    Node node;
    if (!plays(topo, level, &node))
        return TOPO_NONE;
    int place = (node.row * layout_shape(&topo->layout).cols + node.col) << level;
    return placement_block_at(&topo->layout, place);
}

static int rank_of_child(const Topology *topo, Node node, int child)
{
    int rank = rank_of_node(
        &topo->layout, (Node){node.level - 1, 2 * node.row + child / 2, 2 * node.col + child % 2});
    return rank == topo->rank ? TOPO_NONE : rank;
}

static int pyramid_rank_of(const Layout *layout, int block)
{
    return rank_of_node(layout, node_over(layout, block, 0));
}

static int pyramid_block_of(const Layout *layout, int rank)
{
    int place = rank - rank_of_node(layout, (Node){0, 0, 0});
    return place < 0 ? TOPO_NONE : placement_block_at(layout, place);
}

/* Messages within a level travel on its own Cartesian communicator. */
static void connect_level(Topology *topo, int level)
{
    Node node;
    bool member = plays(topo, level, &node);
    MPI_Comm members = comm_split(topo->comm, member ? 0 : MPI_UNDEFINED, topo->rank, topo->status);
    if (!member || !status_ok(topo->status))
        return;
    Grid grid = level_grid(&topo->layout, level);
    MPI_Comm *mesh = &topo->level_comms[topo->level_count++];
    *mesh = comm_cartesian(members, 2, (int[2]){grid.rows, grid.cols}, topo->status);
    comm_free(&members);
    for (int step = -1; step <= 1; step += 2) {
        int place = node.row * grid.cols + node.col;
        link_add(topo, rank_beside(topo, node, step, 0), *mesh, place + step * grid.cols);
        link_add(topo, rank_beside(topo, node, 0, step), *mesh, place + step);
    }
}

static void connect_family(Topology *topo, Node node)
{
    for (int i = 0; i < 4 && node.level > 0; i++) {
        int child = rank_of_child(topo, node, i);
        link_add(topo, child, topo->comm, child);
        if (child != TOPO_NONE)
            topo->children[topo->child_count++] = child;
    }
    if (node.level == apex_level(&topo->layout))
        return;
    int parent = rank_of_node(&topo->layout, (Node){node.level + 1, node.row / 2, node.col / 2});
    link_add(topo, parent, topo->comm, parent);
    if (parent != topo->rank)
        topo->parent = parent;
}

static void pyramid_connect(Topology *topo, MPI_Comm comm)
{
    int apex = apex_level(&topo->layout);
    topo->comm = comm_duplicate(comm, topo->status);
    for (int level = 0; level < apex; level++)
        connect_level(topo, level);
    Node node;
    for (int level = 0; level <= apex; level++)
        if (plays(topo, level, &node))
            connect_family(topo, node);
}

/* The highest node that this rank plays up to the crossing level. False if it stands above. */
static bool routing_node(const Router *router, Node *node)
{
    for (int level = router->level; level >= 0; level--)
        if (plays(router->topo, level, node))
            return true;
    return false;
}

static int pyramid_next_hop(const Router *router, int block)
{
    const Topology *topo = router->topo;
    Node node = {0};
    routing_node(router, &node);
    Node goal = node_over(&topo->layout, block, node.level);
    if (goal.row == node.row && goal.col == node.col) {
        int rank = topo->rank;
        for (int level = node.level - 1; rank == topo->rank; level--)
            rank = rank_of_node(&topo->layout, node_over(&topo->layout, block, level));
        return rank;
    }
    if (node.level < router->level)
        return topo->parent;
    int across = COMPARE(goal.col, node.col);
    return rank_beside(topo, node, across ? 0 : COMPARE(goal.row, node.row), across);
}

/* Miller and Stout, Lemmas 3 and 4: higher levels are quicker to cross, but narrower. */
static int crossing_level(Router *router)
{
    int64_t bytes = (int64_t)router->passing.count;
    if (!topo_sum(router->topo, &bytes, 1))
        return 0;
    int level = apex_level(&router->topo->layout);
    for (; level > 0; level--) {
        Grid grid = level_grid(&router->topo->layout, level);
        if (bytes <= (int64_t)NODE_LOAD * grid.rows * grid.cols)
            break;
    }
    return level;
}

static void cross_level(Router *router, Node node)
{
    const Topology *topo = router->topo;
    Grid grid = level_grid(&topo->layout, node.level);
    route_along(router, (Line){node.col, grid.cols, rank_beside(topo, node, 0, -1),
                               rank_beside(topo, node, 0, 1)});
    route_along(router, (Line){node.row, grid.rows, rank_beside(topo, node, -1, 0),
                               rank_beside(topo, node, 1, 0)});
}

static void pyramid_route(Router *router)
{
    const Topology *topo = router->topo;
    router->next_hop = pyramid_next_hop;
    router->level = crossing_level(router);
    Node top;
    Node node;
    if (!routing_node(router, &top))
        return;
    for (int level = 1; level <= top.level; level++)
        for (int i = 0; i < 4 && plays(topo, level, &node); i++)
            route_step(router, TOPO_NONE, rank_of_child(topo, node, i));
    if (top.level == router->level) {
        cross_level(router, top);
    } else {
        route_step(router, topo->parent, TOPO_NONE);
        route_step(router, TOPO_NONE, topo->parent);
    }
    for (int level = top.level; level >= 1; level--)
        for (int i = 0; i < 4 && plays(topo, level, &node); i++)
            route_step(router, rank_of_child(topo, node, i), TOPO_NONE);
}

static int child_towards(const Router *router, int block)
{
    Node node = {0};
    routing_node(router, &node);
    Node goal = node_over(&router->topo->layout, block, node.level - 1);
    return rank_of_child(router->topo, node, goal.row % 2 * 2 + goal.col % 2);
}

void topo_lower_mail(Topology *topo, Buffer *mail)
{
    if (!topo->layout.dedicated)
        return;
    Router router = {.topo = topo,
                     .next_hop = child_towards,
                     .pack = route_pack_parcels,
                     .level = apex_level(&topo->layout),
                     .passing = *mail};
    route_step(&router, TOPO_NONE, topo->parent);
    for (int i = 0; i < topo->child_count; i++)
        route_step(&router, topo->children[i], TOPO_NONE);
    *mail = router.passing;
    array_free(&router.outgoing);
}

static void pyramid_scan(Topology *topo, const Scan *scan, Buffer *own, Buffer *behind)
{
    bool on_base = topo->spares_apex && layout_follows_grid(&topo->layout);
    (on_base ? scan_by_neighbours : scan_on_tree)(topo, scan, own, behind);
}

const Network pyramid_network = {
    "pyramid",       pyramid_rank_of, pyramid_block_of, placement_links_neighbours,
    pyramid_connect, pyramid_scan,    pyramid_route};
