/* One question put to one band, and its answer for a row of tiles. Each tile is sifted as soon as
 * it is decoded, while it is in the cache. Image rows are pieced together from the runs. */
#ifndef IMAGE_BAND_RUNS_H
#define IMAGE_BAND_RUNS_H

#include "base/box.h"
#include "image/tiff/decoder.h"
#include "runs/find_runs.h"

/* The runs of one tile. Those of its row i start at starts[first + i * step]. */
typedef struct {
    size_t first, step;
} Piece;

typedef struct {
    Sieve sieve;
    int band;      /* within a tile's pixel */
    uint64_t fill; /* the sample of a sparse tile */

    RunList runs;
    ARRAY(size_t) starts;
    ARRAY(Piece) pieces; /* of the tiles that have runs, from left to right */
    RunList row;
    Buffer unpacked;
} Tap;

/* Pixels in their place in the image. `skipped` pixels of each row lie left of the box. */
typedef struct {
    Box box;
    DecodedRows rows;
    size_t skipped;
    Packing packing;
    bool has_margins;
} Patch;

/* Begins a row of tiles. */
void tap_clear(Tap *tap);

/* Adds the next tile to the right. */
bool tap_sift(Tap *tap, const Patch *patch, Status *status);

/* Row `i` of those tiles, until the next call. */
RunView tap_row(Tap *tap, size_t i, Status *status);

void tap_free(Tap *tap);

#endif
