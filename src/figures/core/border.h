/* The outermost rows and columns of a block, which are all that its neighbours need of it. */
#ifndef FIGURES_CORE_BORDER_H
#define FIGURES_CORE_BORDER_H

#include "figures/core/piece_ids.h"
#include "runs/runs.h"
#include "topo/topology.h"

/* A run along a row or a column. */
typedef struct {
    Run run;
    uint64_t value;
    uint64_t piece; /* during the scan its piece id, and then its first pixel */
} BorderRun;

typedef ARRAY(BorderRun) BorderLine;

typedef struct {
    bool is_seam[4]; /* by Direction: whether pixels lie beyond that side */
    BorderLine lines[4];
    BorderLine gaps[4]; /* only for NEED_GAPS */
} Border;

static inline void border_free(Border *border)
{
    for (int side = 0; side < 4; side++) {
        array_free(&border->lines[side]);
        array_free(&border->gaps[side]);
    }
}

#endif
