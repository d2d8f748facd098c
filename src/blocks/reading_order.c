#include "blocks/reading_order.h"

int64_t reading_order_offsets(Topology *topo, int64_t *counts, size_t rows)
{
    int64_t *left = memory_new(2 * rows, sizeof *left, topo->status);
    if (!status_ok(topo->status))
        rows = 0;
    int64_t *right = rows ? left + rows : NULL;
    int64_t total = 0;
    for (size_t y = 0; y < rows; y++)
        total += left[y] = right[y] = counts[y];
    topo_scan(topo, EAST, left, rows * sizeof *left, topo_add_int64, NULL);
    topo_scan(topo, WEST, right, rows * sizeof *right, topo_add_int64, NULL);

    int64_t band = 0;
    for (size_t y = 0; y < rows; y++) {
        int64_t whole_row = left[y] + counts[y] + right[y];
        counts[y] = band + left[y];
        band += whole_row;
    }
    topo_scan(topo, SOUTH, &band, topo->block == TOPO_NONE ? 0 : sizeof band, topo_add_int64, NULL);
    for (size_t y = 0; y < rows; y++)
        counts[y] += band;
    free(left);
    topo_sum(topo, &total, 1);
    return total;
}
