#include "blocks/block_order.h"

enum { WORDS = BLOCK_ORDER_MOST_BYTES / sizeof(int64_t) };

void block_order_scan(Topology *topo, void *value, size_t size, Combine *combine)
{
    size_t sent = topo->block == TOPO_NONE ? 0 : size;
    int64_t left[WORDS];
    memcpy(left, value, size);
    topo_scan(topo, EAST, left, sent, combine, NULL);

    /* Only a row's last block knows its total in the right order, and passes that back. */
    int64_t own_total[WORDS] = {0};
    if (topo->col == topo->layout.grid.cols - 1) {
        combine(own_total, left, size, NULL);
        combine(own_total, value, size, NULL);
    }
    int64_t rows[WORDS];
    memcpy(rows, own_total, size);
    topo_scan(topo, WEST, rows, sent, combine, NULL);
    combine(rows, own_total, size, NULL);

    topo_scan(topo, SOUTH, rows, sent, combine, NULL);
    combine(rows, left, size, NULL);
    memcpy(value, rows, sent);
}
