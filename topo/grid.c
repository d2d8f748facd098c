/* The blocks around a rank's own, and shifts between them. */
#include "topo/network.h"

int topo_block_towards(const Topology *topo, Direction direction, int steps)
{
    Grid grid = topo->layout.grid;
    int row = topo->row + steps * ((direction == SOUTH) - (direction == NORTH));
    int col = topo->col + steps * ((direction == EAST) - (direction == WEST));
    bool inside = row >= 0 && row < grid.rows && col >= 0 && col < grid.cols;
    return topo->block != TOPO_NONE && inside ? row * grid.cols + col : TOPO_NONE;
}

int topo_adjacent_block(const Topology *topo, Direction direction)
{
    return topo_block_towards(topo, direction, 1);
}

int topo_adjacent_rank(const Topology *topo, Direction direction)
{
    int block = topo_adjacent_block(topo, direction);
    return block == TOPO_NONE ? TOPO_NONE : topo->network->rank_of(&topo->layout, block);
}

void shift_directly(Topology *topo, Direction direction, const void *data, size_t size, Buffer *in)
{
    topo_swap(topo, topo_adjacent_rank(topo, direction), data, size,
              topo_adjacent_rank(topo, direction_opposite(direction)), in);
}

void topo_shift(Topology *topo, Direction direction, const void *data, size_t size, Buffer *in)
{
    in->count = 0;
    if (topo->size > 1)
        topo->network->shift(topo, direction, data, size, in);
}
