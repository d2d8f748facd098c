/* The mesh: rank row * cols + col is linked to its four neighbours. Everything is a sweep along the
 * rows and then the columns, in about rows + cols rounds. */
#include "topo/communicators.h"
#include "topo/network.h"

static int mesh_rank_of(const Layout *layout, int block)
{
    (void)layout;
    return block;
}

/* Each row is joined westwards, then the first column northwards. */
static void plan_merge(Topology *topo)
{
    int east = topo_adjacent_rank(topo, EAST);
    int south = topo_adjacent_rank(topo, SOUTH);
    topo->parent = topo_adjacent_rank(topo, topo->col > 0 ? WEST : NORTH);
    if (east != TOPO_NONE)
        topo->children[topo->child_count++] = east;
    if (topo->col == 0 && south != TOPO_NONE)
        topo->children[topo->child_count++] = south;
}

static void mesh_connect(Topology *topo, MPI_Comm comm)
{
    int sides[2] = {topo->layout.grid.rows, topo->layout.grid.cols};
    topo->comm = comm_cartesian(comm, 2, sides, topo->status);
    for (Direction direction = NORTH; direction <= EAST; direction++) {
        int rank = topo_adjacent_rank(topo, direction);
        link_add(topo, rank, topo->comm, rank);
    }
    plan_merge(topo);
}

static void mesh_scan(Topology *topo, const Scan *scan, Buffer *own, Buffer *behind)
{
    Buffer onward = {0};
    topo_receive(topo, topo_adjacent_rank(topo, direction_opposite(scan->direction)), behind);
    scan_fold(scan, &onward, behind->items, behind->count, topo->status);
    scan_fold(scan, &onward, own->items, own->count, topo->status);
    topo_send(topo, topo_adjacent_rank(topo, scan->direction), onward.items, onward.count);
    array_free(&onward);
}

static int mesh_next_hop(const Router *router, int block)
{
    const Topology *topo = router->topo;
    int cols = topo->layout.grid.cols;
    int across = COMPARE(block % cols, topo->col);
    return topo->rank + (across ? across : COMPARE(block / cols, topo->row) * cols);
}

static void mesh_route(Router *router)
{
    const Topology *topo = router->topo;
    router->next_hop = mesh_next_hop;
    if (!router->within_columns)
        route_along(router, (Line){topo->col, topo->layout.grid.cols,
                                   topo_adjacent_rank(topo, WEST), topo_adjacent_rank(topo, EAST)});
    route_along(router, (Line){topo->row, topo->layout.grid.rows, topo_adjacent_rank(topo, NORTH),
                               topo_adjacent_rank(topo, SOUTH)});
}

const Network mesh_network = {"mesh",         mesh_rank_of, mesh_connect,
                              shift_directly, mesh_scan,    mesh_route};
