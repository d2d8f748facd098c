/* Lasting names for the open figures on a seam, whose slots are soon used again. A piece id leads,
 * through those of the figures that took its own in, to a number that is given when that figure is
 * finished. */
#ifndef FIGURES_CORE_PIECE_IDS_H
#define FIGURES_CORE_PIECE_IDS_H

#include "base/array.h"
#include "base/numbers.h"

typedef uint64_t PieceId;
#define PIECE_ID_NONE UINT64_MAX
#define PIECE_ID_LINK (UINT64_C(1) << 63) /* marks an entry that leads to an earlier piece id */

typedef ARRAY(uint64_t) PieceIds;

/* Either may be PIECE_ID_NONE. */
static inline PieceId piece_ids_join(PieceIds *piece_ids, PieceId a, PieceId b)
{
    if (MAX(a, b) != PIECE_ID_NONE)
        piece_ids->items[MAX(a, b)] = PIECE_ID_LINK | MIN(a, b);
    return MIN(a, b);
}

/* Once all figures are finished: makes every entry its figure's number. */
static inline void piece_ids_settle(PieceIds *piece_ids)
{
    for (size_t i = 0; i < piece_ids->count; i++)
        if (piece_ids->items[i] & PIECE_ID_LINK)
            piece_ids->items[i] = piece_ids->items[piece_ids->items[i] & ~PIECE_ID_LINK];
}

#endif
