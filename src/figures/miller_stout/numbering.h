/* What follows once each figure has one top: Miller and Stout's Lemma 7 and Corollary 15, and the
 * only journey that corners make. */
#ifndef FIGURES_MILLER_STOUT_NUMBERING_H
#define FIGURES_MILLER_STOUT_NUMBERING_H

#include "figures/miller_stout/part_tree.h"

/* Collective. Numbers the corners where they lie, decides convexity, and adds to `figures`, by
 * their first pixels, those that start in this block. For NEED_LABELS, figures that need not be
 * connected tell every share their `first`. */
void number_and_deliver(PartTree *tree, PieceMap *figures);

#endif
