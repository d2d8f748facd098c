/* What is known of a figure, or of a part of one. Parts are joined by adding integers and joining
 * hulls, so the whole does not depend on how it was cut. */
#ifndef FIGURES_CORE_PIECE_H
#define FIGURES_CORE_PIECE_H

#include "figures/core/accumulator.h"

typedef struct {
    int64_t pixels, runs;
    int64_t stacked; /* pairs of pixels that lie one above the other */
    int64_t euler;
    Int128 twice_cols, rows; /* sums of the pixels' indices */
} Sums;

typedef struct {
    uint64_t first; /* a pixel_key */
    uint64_t value;
    Sums sums;
    const uint8_t *extras; /* the accumulators' sums, not aligned */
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

/* Nearly all figures fit this. In a record, sums that start with 0 pixels go on with the full ones.
 */
typedef struct __attribute__((packed, may_alias)) {
    int8_t pixels, runs, stacked, euler;
    int16_t twice_cols, rows; /* from the first pixel */
    uint32_t value;
} SmallSums;

/* A record is a piece in few bytes, about 30 for a small one. */
static inline size_t record_most_size(const Request *request, const Piece *piece)
{
    return sizeof piece->first + 1 + sizeof piece->sums + sizeof piece->value +
           request->extras_size + 1 + sizeof(uint32_t) + 2 * sizeof(int32_t) * piece->hull.count;
}

/* Returns its size. */
size_t record_write(uint8_t *room, const Request *request, const Piece *piece);

static inline uint64_t record_first(const uint8_t *record)
{
    uint64_t first;
    memcpy(&first, record, sizeof first);
    return first;
}

/* Reads all but the hull, and returns where that starts. */
static inline const uint8_t *record_read(const uint8_t *record, const Request *request,
                                         Piece *piece)
{
    uint64_t first = piece->first = record_first(record);
    const uint8_t *at = record + sizeof first;
    const SmallSums *small = (const SmallSums *)at;
    if (small->pixels) {
        piece->value = small->value;
        piece->sums = (Sums){small->pixels,
                             small->runs,
                             small->stacked,
                             small->euler,
                             small->twice_cols + (int64_t)small->pixels * 2 * key_col(first),
                             small->rows + (int64_t)small->pixels * key_row(first)};
        piece->extras = at + sizeof *small;
    } else {
        memcpy(&piece->sums, at + 1, sizeof(Sums));
        memcpy(&piece->value, at + 1 + sizeof(Sums), sizeof piece->value);
        piece->extras = at + 1 + sizeof(Sums) + sizeof piece->value;
    }
    return piece->extras + request->extras_size;
}

/* Replaces the corners by those of a record's hull, with the first pixel moved to `origin`. */
bool record_read_hull(const uint8_t *hull, Point origin, PointArray *corners, Status *status);

/* The shape of a small hull, wherever it lies. Never all zero. */
typedef struct {
    uint64_t words[2];
} HullKey;

/* False unless the hull has a few corners, all near the first pixel. */
bool hull_key_make(HullKey *key, Hull hull, Point first);

enum {
    SMALL_RECORD_ROOM = sizeof(uint64_t) + sizeof(SmallSums) + sizeof(HullKey)
}; /* and extras */

/* record_write for a small piece. */
static inline size_t record_write_small(uint8_t *room, uint64_t first, SmallSums sums,
                                        const uint8_t *extras, size_t extras_size,
                                        const HullKey *hull)
{
    size_t size = sizeof first + sizeof sums;
    memcpy(room, &first, sizeof first);
    SmallSums *kept = (SmallSums *)(room + sizeof first); /* a copy of the whole would stall */
    kept->pixels = sums.pixels;
    kept->runs = sums.runs;
    kept->stacked = sums.stacked;
    kept->euler = sums.euler;
    kept->twice_cols = sums.twice_cols;
    kept->rows = sums.rows;
    kept->value = sums.value;
    if (extras_size)
        memcpy(room + size, extras, extras_size);
    memcpy(room + size + extras_size, hull, sizeof *hull);
    size_t corners = *(const uint8_t *)hull;
    return size + extras_size + 1 + 2 * corners;
}

/* Whether the hull is small enough. It reads past the record, as a spool allows. */
static inline bool record_hull_key(const uint8_t *hull, HullKey *key)
{
    static const HullKey ones_then_zeros[2] = {{{UINT64_MAX, UINT64_MAX}}};
    size_t size = 1 + 2 * (size_t)*hull;
    if (!*hull || size > sizeof *key)
        return false;
    HullKey mask;
    memcpy(&mask, (const uint8_t *)ones_then_zeros + sizeof mask - size, sizeof mask);
    memcpy(key, hull, sizeof *key);
    *key = (HullKey){{key->words[0] & mask.words[0], key->words[1] & mask.words[1]}};
    return true;
}

static inline Point key_point(uint64_t key)
{
    return (Point){key_col(key), key_row(key)};
}

#endif
