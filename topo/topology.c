/* Setting a topology up, and agreeing on failure. */
#include "topo/communicators.h"
#include "topo/network.h"

static const Network *const networks[] = {
    [MATHULL_HYPERCUBE] = &hypercube_network,
    [MATHULL_MESH] = &mesh_network,
    [MATHULL_PYRAMID] = &pyramid_network,
};

const char *topo_network_name(mathull_network network)
{
    return (size_t)network < COUNT_OF(networks) ? networks[network]->name : NULL;
}

static int dedicated_block_count(Layout layout, int ranks, Status *status)
{
    int64_t side = 1;
    int64_t nodes = 1;
    while (nodes < ranks) {
        side *= 2;
        nodes += side * side;
    }
    if (layout.network != MATHULL_PYRAMID)
        status_misuse(status, "dedicated levels need the pyramid topology");
    else if (nodes != ranks)
        status_misuse(status, "a dedicated pyramid cannot have %d ranks: use %lld or %lld", ranks,
                      (long long)(nodes - side * side), (long long)nodes);
    else if (layout.grid.rows && (layout.grid.rows != side || layout.grid.cols != side))
        status_misuse(status, "a dedicated pyramid of %d ranks has a grid of %dx%d", ranks,
                      (int)side, (int)side);
    return (int)(side * side);
}

int topo_block_count(Layout layout, int ranks, Status *status)
{
    Grid grid = layout.grid;
    int blocks = ranks;
    if (!topo_network_name(layout.network))
        status_misuse(status, "there is no topology number %d", (int)layout.network);
    else if (layout.dedicated)
        blocks = dedicated_block_count(layout, ranks, status);
    else if ((grid.rows || grid.cols) && (grid.rows < 1 || (int64_t)grid.rows * grid.cols != ranks))
        status_misuse(status, "a grid of %dx%d needs %lld ranks, not %d", grid.rows, grid.cols,
                      (long long)grid.rows * grid.cols, ranks);
    return status_ok(status) ? blocks : 0;
}

int topo_rank_of(const Layout *layout, int block)
{
    return block == TOPO_NONE ? TOPO_NONE : networks[layout->network]->rank_of(layout, block);
}

bool topo_agree(Topology *topo)
{
    counters_activity(topo->counters, ACTIVITY_WAITING);
    bool fine = group_agree(&topo->group, topo->status);
    counters_agreed(topo->counters);
    counters_activity(topo->counters, ACTIVITY_COMPUTING);
    return fine;
}

static void find_own_block(Topology *topo)
{
    int cols = topo->layout.grid.cols;
    topo->block = topo->network->block_of(&topo->layout, topo->rank);
    topo->row = topo->block == TOPO_NONE ? TOPO_NONE : topo->block / cols;
    topo->col = topo->block == TOPO_NONE ? TOPO_NONE : topo->block % cols;
}

Topology *topo_create(const Group *group, Layout layout, Counters *counters, Status *status)
{
    topo_block_count(layout, group->size, status);
    Topology *topo = memory_new(1, sizeof *topo, status);
    if (topo) {
        *topo = (Topology){.layout = layout,
                           .rank = group->rank,
                           .size = group->size,
                           .parent = TOPO_NONE,
                           .status = status,
                           .counters = counters,
                           .group = *group,
                           .network = networks[status_ok(status) ? layout.network : 0],
                           .comm = MPI_COMM_NULL};
        if (topo->size > 1)
            link_prepare(topo);
    }
    if (!group_agree(group, status) || !topo) {
        topo_destroy(&topo);
        return NULL;
    }
    find_own_block(topo);
    if (topo->size > 1)
        topo->network->connect(topo, group->comm);
    topo->group.comm = topo->comm;
    if (!group_agree(group, status))
        topo_destroy(&topo);
    return topo;
}

void topo_destroy(Topology **topo)
{
    if (!*topo)
        return;
    for (int i = 0; i < (*topo)->level_count; i++)
        comm_free(&(*topo)->level_comms[i]);
    comm_free(&(*topo)->comm);
    array_free(&(*topo)->inbox);
    free(*topo);
    *topo = NULL;
}
