/* The figures of one rank: those whose first pixel lies in its block. */
#ifndef FIGURES_CORE_STORE_H
#define FIGURES_CORE_STORE_H

#include "figures/core/border.h"
#include "figures/core/piece_map.h"

/* In `order`, in place of an offset. */
#define PLACE_GIVEN_UP UINT64_MAX      /* its piece has become part of an earlier one */
#define PLACE_CUT (UINT64_MAX - 1)     /* the merge will tell */
#define PLACE_OPEN (UINT64_C(1) << 63) /* plus its slot in the scan */

typedef struct {
    const Request *request;

    /* Finished figures. A key is a first pixel, and its value the offset of the record. A connected
     * figure takes its place as soon as it begins, so they never need sorting. */
    Buffer records;
    KeyedArray order;

    /* What the scan leaves for the merge. */
    Border border;
    PieceMap cut;   /* pieces that touch a seam, by their first pixels */
    PieceMap loose; /* figures that need not be connected, by their values */

    /* For NEED_LABELS. The figure of a piece in `cut`, or of one in `loose`, has the first pixel
     * homes[i]. For connected figures there is a piece id for each run that starts a piece. */
    ARRAY(uint64_t) homes;
    PieceIds piece_ids;

    /* From store_number. */
    int64_t total;       /* on all ranks, small figures too: the largest id */
    int64_t *ids_before; /* for each row of the block; or for the block, if it has whole rows */

    int32_t *square_sides; /* for NEED_SQUARE: of each figure in `order` */
} Store;

/* The three steps, which are collective but for the first. */
void figures_scan(Store *store, const Request *request);
void figures_merge(Store *store);
void store_number(Store *store);

/* Records a figure for its place in `order`. */
void store_fill(Store *store, size_t place, const Piece *figure);
/* The same for one that the merge has put together. */
void store_add(Store *store, const Piece *figure);
void store_free(Store *store);

/* A walk over the numbered figures in order of id, those under --min-pixels too. Start with
 * (Figure){0}. */
typedef struct {
    int64_t id;
    Piece piece;         /* without its hull, which record_read_hull unpacks: */
    const uint8_t *hull; /* its corners count from the first pixel */
    int32_t square_side;
    size_t walked;
} Figure;

bool store_next(const Store *store, Figure *figure);

static inline bool figure_is_wanted(const Request *request, const Figure *figure)
{
    return figure->piece.sums.pixels >= request->options.min_pixels;
}

#endif
