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

void label_row_portable(Scanner *scanner)
{
    label_row(scanner);
}
