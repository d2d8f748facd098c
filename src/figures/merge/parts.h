/* How every method of merging begins and ends: with this block's part of each figure that may go on
 * elsewhere, and with those of the whole figures that start here. None is collective. */
#ifndef FIGURES_MERGE_PARTS_H
#define FIGURES_MERGE_PARTS_H

#include "figures/core/store.h"
#include "figures/merge/contacts.h"

/* Takes them from the store, once the contacts know their figures. A key is the figure's first
 * pixel, or its value if it need not be connected. In that case, for NEED_LABELS, `homes` is left
 * with each part's value, for the caller to replace. */
PieceMap parts_take(Store *store, const ContactArray *contacts);

/* Adds the pieces that touch a seam to the parts of their values. */
void parts_loosen(Store *store);

/* Stores and frees whole figures, whose keys are their first pixels. */
void parts_store_figures(Store *store, PieceMap *figures);

#endif
