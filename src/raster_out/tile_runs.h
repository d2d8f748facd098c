/* The samples of a tile that are not zero, as runs over its pixels in reading order. Runs continue
 * from one row into the next, so a tile of one value is one run. */
#ifndef RASTER_OUT_TILE_RUNS_H
#define RASTER_OUT_TILE_RUNS_H

#include "base/buffer.h"

/* Zeroed, it is an empty tile. */
typedef struct {
    Buffer code;         /* varints: the gap before a run, its length, its value */
    uint32_t coded_end;  /* of the last run in there */
    uint32_t start, end; /* of the run that may still grow */
    uint64_t value;
} TileRuns;

/* Moves the growing run into `code`, which can then be painted or sent. */
void tile_runs_flush(TileRuns *tile, Status *status);

static inline void tile_runs_add(TileRuns *tile, uint32_t start, uint32_t length, uint64_t value,
                                 Status *status)
{
    if (!value)
        return;
    if (start != tile->end || value != tile->value) {
        tile_runs_flush(tile, status);
        tile->start = start;
        tile->value = value;
    }
    tile->end = start + length;
}

void tile_runs_add_samples(TileRuns *tile, uint32_t start, const uint8_t *samples, size_t count,
                           int sample_size, Status *status);

/* Whether all `pixels` of a tile that was not flushed have its `value`. */
static inline bool tile_runs_are_uniform(const TileRuns *tile, uint32_t pixels)
{
    return !tile->value || (tile->start == 0 && tile->end == pixels);
}

/* Empties the tile, but keeps its memory. */
static inline void tile_runs_clear(TileRuns *tile)
{
    *tile = (TileRuns){.code = {tile->code.items, 0, tile->code.capacity}};
}

/* Leaves the samples between the runs as they are. */
void tile_runs_paint(const uint8_t *code, size_t size, void *samples, int sample_size);

#endif
