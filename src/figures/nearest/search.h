/* Every figure's nearest neighbour of its kind, on all ranks.
 *
 * Each block sweeps its own pixels, kind by kind. Only those that are exposed to a seam can pair
 * with a pixel beyond it. Blocks then form ever larger teams, each a box on the grid. A team deals
 * the kinds to its members, who sweep what its parts have exposed, and pass on what is exposed
 * still. So no rank ever holds more of others' pixels than lines along seams. */
#ifndef FIGURES_NEAREST_SEARCH_H
#define FIGURES_NEAREST_SEARCH_H

#include "figures/nearest/closest.h"

/* Collective. `runs` has the block's FigureRuns by kind, and is read to its end. */
void nearest_search(Closest *closest, GroupSpool *runs);

#endif
