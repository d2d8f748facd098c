/* Setting a topology up, and agreeing on failure. */
#include "topo/communicators.h"
#include "topo/network.h"

#include <limits.h>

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
    bool fine = topo_agree_on(topo->comm, topo->status);
    counters_agreed(topo->counters);
    counters_activity(topo->counters, ACTIVITY_COMPUTING);
    return fine;
}

static void find_own_block(Topology *topo)
{
    Grid grid = topo->layout.grid;
    topo->block = topo->row = topo->col = TOPO_NONE;
    for (int block = 0; block < grid.rows * grid.cols; block++)
        if (topo_rank_of(&topo->layout, block) == topo->rank) {
            topo->block = block;
            topo->row = block / grid.cols;
            topo->col = block % grid.cols;
            return;
        }
}

static int rounds_in_a_tag(void)
{
    int *highest_tag = NULL;
    int found = 0;
    MPI_Comm_get_attr(MPI_COMM_WORLD, MPI_TAG_UB, &highest_tag, &found);
    return (found ? *highest_tag : SHRT_MAX) / 4;
}

Topology *topo_create(MPI_Comm comm, Layout layout, Counters *counters, Status *status)
{
    int rank = 0;
    int size = 1;
    if (comm != MPI_COMM_NULL) {
        MPI_Comm_rank(comm, &rank);
        MPI_Comm_size(comm, &size);
    }
    topo_block_count(layout, size, status);
    Topology *topo = memory_new(1, sizeof *topo + (size > 1 ? TOPO_CHUNK : 0), status);
    if (!topo_agree_on(comm, status) || !topo) {
        free(topo);
        return NULL;
    }
    *topo = (Topology){.layout = layout,
                       .rank = rank,
                       .size = size,
                       .parent = TOPO_NONE,
                       .status = status,
                       .counters = counters,
                       .network = networks[layout.network],
                       .comm = MPI_COMM_NULL,
                       .inbox = (uint8_t *)(topo + 1)};
    find_own_block(topo);
    if (size > 1) {
        topo->tag_rounds = rounds_in_a_tag();
        topo->network->connect(topo, comm);
        if (!topo_agree_on(comm, status))
            topo_destroy(&topo);
    }
    return topo;
}

void topo_destroy(Topology **topo)
{
    if (!*topo)
        return;
    for (int i = 0; i < (*topo)->level_count; i++)
        comm_free(&(*topo)->level_comms[i]);
    comm_free(&(*topo)->comm);
    free(*topo);
    *topo = NULL;
}
