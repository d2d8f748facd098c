/* Miller and Stout, Theorem 13: the hulls of all figures at once, with no corner leaving its block
 * but the middle edges of a binary search. */
#ifndef FIGURES_MILLER_STOUT_EXTREME_POINTS_H
#define FIGURES_MILLER_STOUT_EXTREME_POINTS_H

#include "figures/miller_stout/part_tree.h"

/* Collective. Joins the leaves, whose `last_merge` is set, until each figure has one top. */
void join_parts(PartTree *tree);

#endif
