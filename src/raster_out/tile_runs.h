/* Some pixels of a tile, as runs within its rows, packed in reading order. */
#ifndef RASTER_OUT_TILE_RUNS_H
#define RASTER_OUT_TILE_RUNS_H

#include <endian.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    uint32_t start, length; /* among the tile's pixels: below 2^24, and from 1 to 256 */
    uint64_t value;
} TileRun;

/* A run takes TILE_RUN_HEAD bytes and those of its sample. TILE_RUN_ROOM are touched. */
enum { TILE_RUN_HEAD = 4, TILE_RUN_ROOM = TILE_RUN_HEAD + 8, TILE_RUN_MOST_PIXELS = 256 };

static inline void tile_run_put(uint8_t *at, TileRun run)
{
    uint32_t head = run.start << 8 | (run.length - 1);
    uint64_t value = htole64(run.value);
    memcpy(at, &head, sizeof head);
    memcpy(at + TILE_RUN_HEAD, &value, sizeof value);
}

static inline TileRun tile_run_get(const uint8_t *at, int sample_size)
{
    uint32_t head;
    uint64_t value;
    memcpy(&head, at, sizeof head);
    memcpy(&value, at + TILE_RUN_HEAD, sizeof value);
    return (TileRun){head >> 8, (head & 0xff) + 1,
                     le64toh(value) & UINT64_MAX >> (64 - 8 * sample_size)};
}

#endif
