/* One question put to one band, and its answer for a row of tiles. Each tile is searched as soon as
 * it is decoded, while it is in the cache. Image rows are pieced together from the runs. Where runs
 * would take much more memory than the samples, those are kept, and searched row by row. */
#ifndef IMAGE_BAND_RUNS_H
#define IMAGE_BAND_RUNS_H

#include "base/box.h"
#include "image/source/format.h"
#include "runs/find_runs.h"

/* One tile. The runs of its row i start at starts[first + i * step]. The rows from `searched` on
 * are still samples, which start at `kept`. */
typedef struct {
    size_t first, step;
    size_t searched, kept;
    Run cols;
} TilePiece;

typedef struct {
    RunFinder finder;
    int band;      /* within a tile's pixel */
    uint64_t fill; /* the sample of a sparse tile */
    /* Samples are kept sooner, so that a row of tiles takes little more than they do. */
    bool is_frugal;

    RunList runs;
    ARRAY(size_t) starts;
    ARRAY(TilePiece) pieces; /* of the tiles that have runs, from left to right */
    RunList row, part;
    Buffer unpacked, kept;
} BandRuns;

/* Pixels in their place in the image. `skipped` pixels of each row lie left of the box. */
typedef struct {
    Box box;
    DecodedRows rows;
    size_t skipped;
    Packing packing;
    bool has_margins;
} TilePixels;

/* Begins a row of tiles. */
void band_runs_clear(BandRuns *band_runs);

/* Adds the next tile to the right. */
bool band_runs_find(BandRuns *band_runs, const TilePixels *pixels, Status *status);

/* Row `i` of those tiles, until the next call. */
RunView band_runs_row(BandRuns *band_runs, size_t i, Status *status);

void band_runs_free(BandRuns *band_runs);

#endif
