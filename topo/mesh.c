/* The mesh: rank row * cols + col is linked to its four neighbours. Everything is a sweep along the
 * rows and then the columns, in about rows + cols rounds. */
#include "topo/communicators.h"
#include "topo/network.h"

static Line mesh_line(const Topology *topo, bool is_column)
{
    Grid shape = layout_shape(&topo->layout);
    int position = is_column ? topo->rank / shape.cols : topo->rank % shape.cols;
    int length = is_column ? shape.rows : shape.cols;
    int step = is_column ? shape.cols : 1;
    return (Line){position, length, position > 0 ? topo->rank - step : TOPO_NONE,
                  position + 1 < length ? topo->rank + step : TOPO_NONE};
}

/* Each row is joined westwards, then the first column northwards. */
static void plan_merge(Topology *topo, Line row, Line column)
{
    topo->parent = row.position > 0 ? row.previous : column.previous;
    if (row.next != TOPO_NONE)
        topo->children[topo->child_count++] = row.next;
    if (row.position == 0 && column.next != TOPO_NONE)
        topo->children[topo->child_count++] = column.next;
}

static void mesh_connect(Topology *topo, MPI_Comm comm)
{
    Line row = mesh_line(topo, false);
    Line column = mesh_line(topo, true);
    topo->comm = comm_cartesian(comm, 2, (int[2]){column.length, row.length}, topo->status);
    const int neighbours[] = {column.previous, column.next, row.previous, row.next};
    for (size_t i = 0; i < COUNT_OF(neighbours); i++)
        link_add(topo, neighbours[i], topo->comm, neighbours[i]);
    plan_merge(topo, row, column);
}

static void mesh_scan(Topology *topo, const Scan *scan, Buffer *own, Buffer *behind)
{
    (layout_follows_grid(&topo->layout) ? scan_by_neighbours : scan_on_tree)(topo, scan, own,
                                                                             behind);
}

static int mesh_next_hop(const Router *router, int block)
{
    const Topology *topo = router->topo;
    int cols = layout_shape(&topo->layout).cols;
    int goal = placement_of_block(&topo->layout, block);
    int across = COMPARE(goal % cols, topo->rank % cols);
    return topo->rank + (across ? across : COMPARE(goal, topo->rank) * cols);
}

static void mesh_route(Router *router)
{
    router->next_hop = mesh_next_hop;
    if (!router->within_columns || !layout_follows_grid(&router->topo->layout))
        route_along(router, mesh_line(router->topo, false));
    route_along(router, mesh_line(router->topo, true));
}

const Network mesh_network = {
    "mesh",       placement_of_block, placement_block_at, placement_links_neighbours,
    mesh_connect, mesh_scan,          mesh_route};
