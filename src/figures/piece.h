/* What is known of a figure, or of a part of one. Parts are joined by adding integers and joining
 * hulls, so the whole does not depend on how it was cut. */
#ifndef FIGURES_PIECE_H
#define FIGURES_PIECE_H

#include "base/buffer.h"
#include "figures/survey.h"

typedef struct {
    int64_t pixels, runs;
    int64_t stacked; /* pairs of pixels that lie one above the other */
    int64_t euler;
    Int128 twice_cols, rows; /* sums of the pixels' indices */
} Sums;

/* Kept only for NEED_EXTRAS. */
typedef struct {
    Int128 six_col_col, twice_col_row, row_row; /* sums of products of the indices */
    Int128 area, perimeter;                     /* in the unit of row weights */
    int64_t touches_nodata;
} Extras;

typedef struct {
    uint64_t first; /* a pixel_key */
    uint64_t value;
    Sums sums;
    Extras extras;
    Hull hull; /* of its pixels' indices; without NEED_HULL, of any points with the same box */
} Piece;

static inline void sums_add(Sums *sums, const Sums *more)
{
    sums->pixels += more->pixels;
    sums->runs += more->runs;
    sums->stacked += more->stacked;
    sums->euler += more->euler;
    sums->twice_cols += more->twice_cols;
    sums->rows += more->rows;
}

static inline void extras_add(Extras *extras, const Extras *more)
{
    extras->six_col_col += more->six_col_col;
    extras->twice_col_row += more->twice_col_row;
    extras->row_row += more->row_row;
    extras->area += more->area;
    extras->perimeter += more->perimeter;
    extras->touches_nodata |= more->touches_nodata;
}

/* A record is a piece in few bytes, about 20 for a small one: its numbers are varints, and count
 * from its first pixel, which is kept beside it. */
bool record_append(Buffer *records, const Piece *piece, unsigned needs, Status *status);

/* Reads all but the hull, and returns where that starts. Hulls of the same shape have the same
 * bytes, wherever they lie. */
const uint8_t *record_read(const uint8_t *record, uint64_t first, unsigned needs, Piece *piece);

/* Replaces the corners by those of a record's hull, moved to `origin`. Returns the record's end, or
 * NULL if memory is short. */
const uint8_t *record_read_hull(const uint8_t *hull, Point origin, PointArray *corners,
                                Status *status);

static inline size_t record_hull_size(const uint8_t *hull)
{
    const uint8_t *at = hull;
    size_t size = varint_get(&at);
    return size + (size_t)(at - hull);
}

static inline Point key_point(uint64_t key)
{
    return (Point){key_col(key), key_row(key)};
}

#endif
