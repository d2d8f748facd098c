/* Pieces that are too many for a map wait in a GroupSpool, and come back a group at a time. */
#ifndef FIGURES_CORE_PIECE_GROUPS_H
#define FIGURES_CORE_PIECE_GROUPS_H

#include "base/group_spool.h"
#include "figures/core/piece.h"

void piece_groups_add(GroupSpool *groups, uint64_t key, const Piece *piece, uint32_t tag,
                      const Request *request);

/* Zeroed but for its first two fields, after groups_begin_reading. Free its corners. */
typedef struct {
    GroupSpool *groups;
    const Request *request;
    Piece piece;
    uint32_t tag;

    PointArray corners;
    const uint8_t *at, *end;
} PieceCursor;

/* Reads a piece, if one is left under a key below `end_key`. */
bool piece_groups_next(PieceCursor *cursor, uint64_t end_key);

#endif
