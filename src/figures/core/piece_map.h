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
    Buffer extras; /* of each */
} PieceMap;

void piece_map_add(PieceMap *map, uint64_t key, const Piece *piece, const Request *request);

/* The i-th whole, until the next is added; or NULL if memory is short. */
const Piece *piece_map_piece(PieceMap *map, size_t i, const Request *request);

static inline uint8_t *piece_map_extras(const PieceMap *map, size_t i, const Request *request)
{
    return request->extras_size ? map->extras.items + i * request->extras_size : NULL;
}

void piece_map_free(PieceMap *map);

#endif
