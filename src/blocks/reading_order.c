#include "blocks/reading_order.h"

#include "blocks/partition.h"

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

int64_t band_order_offsets(Topology *topo, int64_t *counts, int bands)
{
    int64_t above[PARTITION_MOST_BANDS] = {0};
    int64_t sums[PARTITION_MOST_BANDS] = {0};
    size_t size = (size_t)bands * sizeof *counts;
    if (counts)
        memcpy(above, memcpy(sums, counts, size), size);
    topo_scan(topo, SOUTH, above, topo->block == TOPO_NONE ? 0 : size, topo_add_int64, NULL);
    topo_sum(topo, sums, (size_t)bands);
    int64_t total = 0;
    for (int band = 0; counts && band < bands; total += sums[band++])
        counts[band] = total + (band % 2 ? sums[band] - above[band] - counts[band] : above[band]);
    return total;
}
