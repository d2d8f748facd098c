/* The narrowest vectors that any CPU has. */
#define LANES 4
#define ROW_TARGET
#include "figures/scan/row_passes.h"

ALWAYS_INLINE RunLanes lanes_least(RunLanes a, RunLanes b)
{
    return b ^ ((a ^ b) & (a < b));
}

ALWAYS_INLINE RunLanes lanes_most(RunLanes a, RunLanes b)
{
    return b ^ ((a ^ b) & (a > b));
}

ALWAYS_INLINE unsigned lanes_signs(RunLanes lanes)
{
    RunLanes bits = lanes & (RunLanes){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
}

ALWAYS_INLINE size_t lanes_list(int32_t *at, RunLanes lanes, size_t first)
{
    size_t count = 0;
    for (size_t lane = 0; lane < LANES; lane++) {
        at[count] = (int32_t)(first + lane);
        count += lanes[lane] < 0;
    }
    return count;
}

ALWAYS_INLINE void lanes_add(const RowAddition *row, size_t first)
{
    for (size_t i = first; i < first + LANES; i++)
        add_to_figure(row, settle_slot(row, i), i, i + 1);
}

RowPasses row_passes_portable(void)
{
    return (RowPasses){label_row, find_touches, list_figures, finish_small};
}
