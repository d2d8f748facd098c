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

void shift_by_mail(Topology *topo, Direction direction, int steps, const void *data, size_t size,
                   Buffer *in)
{
    Buffer mail = {0};
    int to = topo_block_towards(topo, direction, steps);
    if (to != TOPO_NONE && status_ok(topo->status))
        mail_post(&mail, to, data, size, topo->status);
    topo_route(topo, &mail);
    Parcel *parcel = mail_next(&mail, NULL);
    if (parcel)
        buffer_append(in, parcel_data(parcel), parcel->size, topo->status);
    array_free(&mail);
}

void topo_shift(Topology *topo, Direction direction, const void *data, size_t size, Buffer *in)
{
    Grid grid = topo->layout.grid;
    in->count = 0;
    if ((direction_is_vertical(direction) ? grid.rows : grid.cols) == 1)
        return;
    if (topo->network->links_neighbours(&topo->layout))
        topo_swap(topo, topo_adjacent_rank(topo, direction), data, size,
                  topo_adjacent_rank(topo, direction_opposite(direction)), in);
    else
        shift_by_mail(topo, direction, 1, data, size, in);
}
