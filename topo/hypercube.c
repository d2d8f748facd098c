/* The hypercube: ranks are linked when their numbers differ in one bit. Everything is an exchange
 * along one dimension after another, in about log2 P rounds. With a rank count that is no power of
 * two, the cube is incomplete: its highest numbers are missing. */
#include "topo/communicators.h"
#include "topo/network.h"

static bool is_power_of_two(int count)
{
    return (count & (count - 1)) == 0;
}

/* The size of the largest complete cube among `count` ranks. */
static int complete_part(int count)
{
    return 1 << (31 - __builtin_clz((unsigned)count));
}

/* Step `i` of a walk through 0 to count - 1 that changes one bit at a time: a Gray code, run
 * backwards through the complete part so as to end beside the start of the rest. */
static int gray_walk(int count, int i)
{
    int part = complete_part(count);
    if (part == count)
        return i ^ (i >> 1);
    if (i >= part)
        return part + gray_walk(count - part, i - part);
    return gray_walk(part, part - 1 - i) ^ gray_walk(count - part, 0);
}

/* Adjacent blocks are linked if one side of the grid can have the low bits to itself. */
static bool grid_is_embedded(Grid grid)
{
    return is_power_of_two(grid.cols) || is_power_of_two(grid.rows);
}

static int hypercube_rank_of(const Layout *layout, int block)
{
    Grid grid = layout->grid;
    int row = gray_walk(grid.rows, block / grid.cols);
    int col = gray_walk(grid.cols, block % grid.cols);
    return is_power_of_two(grid.cols) || !grid_is_embedded(grid) ? row * grid.cols + col
                                                                 : col * grid.rows + row;
}

static int hypercube_block_of(const Layout *layout, int rank)
{
    int block = 0;
    while (hypercube_rank_of(layout, block) != rank)
        block++;
    return block;
}

static bool hypercube_links_neighbours(const Layout *layout)
{
    return grid_is_embedded(layout->grid);
}

/* The merge tree is binomial: subcubes join along one dimension after another. */
static void hypercube_connect(Topology *topo, MPI_Comm comm)
{
    int sides[32];
    int dimensions = 0;
    while (1 << dimensions < topo->size)
        sides[dimensions++] = 2;
    if (is_power_of_two(topo->size))
        topo->comm = comm_cartesian(comm, dimensions, sides, topo->status);
    else
        topo->comm = comm_duplicate(comm, topo->status);

    for (int bit = 1; bit < topo->size; bit *= 2) {
        int partner = topo->rank ^ bit;
        if (partner >= topo->size)
            continue;
        link_add(topo, partner, topo->comm, partner);
        if (topo->rank % bit == 0 && partner < topo->rank)
            topo->parent = partner;
        else if (topo->rank % bit == 0)
            topo->children[topo->child_count++] = partner;
    }
}

/* The ranks among which mail travels: `size` of them, `stride` apart. This one is number `own`. */
typedef struct {
    int size, stride, own;
} Subcube;

static Subcube routing_subcube(const Router *router)
{
    const Topology *topo = router->topo;
    Grid grid = topo->layout.grid;
    if (!router->within_columns || !grid_is_embedded(grid))
        return (Subcube){topo->size, 1, topo->rank};
    int stride = is_power_of_two(grid.cols) ? grid.cols : 1;
    return (Subcube){grid.rows, stride, topo->rank / stride % grid.rows};
}

static int hypercube_next_hop(const Router *router, int block)
{
    const Topology *topo = router->topo;
    Subcube cube = routing_subcube(router);
    int part = complete_part(cube.size);
    int differing = topo->rank ^ hypercube_rank_of(&topo->layout, block);
    return topo->rank ^ (cube.own >= part ? part * cube.stride : differing & -differing);
}

/* Ranks beyond the complete part hand their mail to their partner in it, and get theirs back. */
static void hypercube_route(Router *router)
{
    int rank = router->topo->rank;
    Subcube cube = routing_subcube(router);
    int part = complete_part(cube.size);
    int partner = (cube.own ^ part) < cube.size ? rank ^ (part * cube.stride) : TOPO_NONE;
    router->next_hop = hypercube_next_hop;
    if (cube.own >= part) {
        route_step(router, partner, TOPO_NONE);
        route_step(router, TOPO_NONE, partner);
        return;
    }
    route_step(router, TOPO_NONE, partner);
    for (int bit = cube.stride; bit < part * cube.stride; bit *= 2)
        route_step(router, rank ^ bit, rank ^ bit);
    route_step(router, partner, TOPO_NONE);
}

static void prepend(const Scan *scan, const Buffer *earlier, Buffer *value, Status *status)
{
    Buffer joined = {0};
    scan_fold(scan, &joined, earlier->items, earlier->count, status);
    scan_fold(scan, &joined, value->items, value->count, status);
    array_free(value);
    *value = joined;
}

/* The line is a subcube in reflected Gray code: a block's partner in a stretch is its mirror. */
static void scan_by_dimensions(Topology *topo, const Scan *scan, Buffer *own, Buffer *behind)
{
    bool vertical = direction_is_vertical(scan->direction);
    int length = vertical ? topo->layout.grid.rows : topo->layout.grid.cols;
    int position = vertical ? topo->row : topo->col;
    if (scan->direction == NORTH || scan->direction == WEST)
        position = length - 1 - position;
    Buffer other = {0};
    for (int half = 1; half < length; half *= 2) {
        int steps = (position ^ (2 * half - 1)) - position;
        int partner =
            hypercube_rank_of(&topo->layout, topo_block_towards(topo, scan->direction, steps));
        other.count = 0;
        topo_swap(topo, partner, own->items, own->count, partner, &other);
        if (steps > 0) {
            scan_fold(scan, own, other.items, other.count, topo->status);
        } else {
            prepend(scan, &other, own, topo->status);
            prepend(scan, &other, behind, topo->status);
        }
    }
    array_free(&other);
}

/* Any other line doubles its reach by mail, in log2 of its length routings. */
static void hypercube_scan(Topology *topo, const Scan *scan, Buffer *own, Buffer *behind)
{
    Grid grid = topo->layout.grid;
    int length = direction_is_vertical(scan->direction) ? grid.rows : grid.cols;
    if (is_power_of_two(length)) {
        scan_by_dimensions(topo, scan, own, behind);
        return;
    }
    Buffer other = {0};
    for (int reach = 1; reach < length; reach *= 2) {
        other.count = 0;
        shift_by_mail(topo, scan->direction, reach, own->items, own->count, &other);
        prepend(scan, &other, own, topo->status);
        prepend(scan, &other, behind, topo->status);
    }
    array_free(&other);
}

const Network hypercube_network = {
    "hypercube",       hypercube_rank_of, hypercube_block_of, hypercube_links_neighbours,
    hypercube_connect, hypercube_scan,    hypercube_route};
