/* Joins pieces that have the same key. */
#ifndef FIGURES_CORE_PIECE_MAP_H
#define FIGURES_CORE_PIECE_MAP_H

#include "base/index.h"
#include "figures/core/piece.h"

typedef struct {
    uint64_t key;
    Piece piece;
    PointArray points; /* whose hull is the piece's */
    size_t corners;    /* how many were left when they were last reduced to it */
} MappedPiece;

/* A zeroed map is empty. */
typedef struct {
    Index index;
    ARRAY(MappedPiece) joined;
} PieceMap;

void piece_map_add(PieceMap *map, uint64_t key, const Piece *piece, Status *status);

/* The i-th whole, with its hull; or NULL if memory is short. */
const Piece *piece_map_piece(PieceMap *map, size_t i, Status *status);

void piece_map_free(PieceMap *map);

#endif
