/* Tiles that lie in several blocks. Their parts wait in a spool, travel to their owners in waves
 * that fit the memory, and are joined there. */
#ifndef RASTER_OUT_CUT_TILES_H
#define RASTER_OUT_CUT_TILES_H

#include "job/job.h"

typedef struct {
    uint32_t plane;
    uint32_t tile; /* in reading order over the whole plane */
} TileName;

/* Zeroed but for its first fields and the spool's scratch, it is ready. It must not move. */
typedef struct {
    Job *job;
    int32_t tile_side;
    int sample_size;
    Spool leaving;
} CutTiles;

/* Not collective. The runs are those of tile_runs.h. */
void cut_tiles_add(CutTiles *cut, int owner, TileName name, const Buffer *runs);

/* Collective. `take` gets all runs of each tile that this block owns. */
typedef void TakeTile(TileName name, const Buffer *runs, void *user);
void cut_tiles_join(CutTiles *cut, TakeTile *take, void *user);

#endif
