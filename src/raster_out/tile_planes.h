/* The tiles of a raster on one rank, from rows of runs to compressed bytes.
 *
 * A plane is one band at one level. Level 0 is the raster, and the others are its overviews. A tile
 * belongs to the block that holds its first pixel. */
#ifndef RASTER_OUT_TILE_PLANES_H
#define RASTER_OUT_TILE_PLANES_H

#include "base/sort.h"
#include "job/outfile.h"
#include "raster_out/cut_tiles.h"
#include "raster_out/raster_out.h"
#include "raster_out/tile_deflater.h"

/* The runs that a tile has so far. */
typedef struct {
    KeyedArray earlier; /* the start and size of each stretch that its plane has set aside */
    Buffer runs;        /* those since */
} OpenTile;

typedef struct {
    int level;
    Box block;          /* in this level's pixels */
    Box touched, owned; /* in tiles: those with a pixel of the block, and with their first in it */
    int32_t tile_row;   /* that is being filled */
    OpenTile *tiles;    /* of that row */
    Spool set_aside;
    FilePiece *pieces; /* of each owned tile, in reading order */
} TilePlane;

typedef struct {
    Job *job;
    const RasterSpec *spec;
    int levels;
    ARRAY(TilePlane) planes; /* the bands of level 0, then those of level 1, ... */
    TileDeflater *deflater;
    Spool deflated;
    size_t most_held; /* bytes of an open tile's runs */
    Buffer all_runs;  /* of a tile that had more */
    CutTiles cut;
} TilePlanes;

int raster_levels(const RasterSpec *spec);

/* A level has the columns and rows that are multiples of two to this power. There is none of half
 * the size: it would cost more than all the others, and spare a viewer least. */
static inline int level_shift(int level)
{
    return level ? level + 1 : 0;
}

static inline int32_t level_pixels(int32_t pixels, int level)
{
    return (int32_t)divide_up(pixels, INT64_C(1) << level_shift(level));
}

/* Not collective. The planes must not move. Free them whatever this returns. */
bool tile_planes_open(TilePlanes *planes, Job *job, const RasterSpec *spec);
void tile_planes_free(TilePlanes *planes);

/* A row in the plane's own pixels, with values. */
void tile_planes_add(TilePlanes *planes, size_t plane, const RunRow *row);

/* Collective. Afterwards every piece has its start and size. */
void tile_planes_finish(TilePlanes *planes);

static inline FilePiece *tile_plane_row(const TilePlane *plane, int32_t tile_row)
{
    return plane->pieces + (int64_t)(tile_row - plane->owned.top) * box_width(plane->owned);
}

#endif
