/* A walk goes once along a boundary of a part: a 4-connected piece of a figure within one block.
 * The part is on its right, as seen on the screen. Where two pixels touch at a corner it stays with
 * the pixel it came along, so it may pass that corner twice. Walks are parcels from the start. */
#ifndef OUTLINE_WALK_H
#define OUTLINE_WALK_H

#include "geometry/shape.h"
#include "topo/topology.h"

typedef ARRAY(Corner) CornerArray;

typedef struct {
    uint64_t figure;
    uint32_t part;  /* within its block */
    uint32_t steps; /* each is a horizontal edge and a vertical one */
    uint8_t code[]; /* signed varints: from (0, 0) to the start of each step in turn */
} Walk;

/* Names a part among those of all blocks. */
static inline uint64_t part_name(int block, uint32_t part)
{
    return (uint64_t)block << 32 | part;
}

static inline int part_block(uint64_t name)
{
    return (int)(name >> 32);
}

/* Rises in reading order. Coordinates are not negative, so the top two bits are free. */
static inline uint64_t corner_key(Corner corner)
{
    return (uint64_t)corner.y << 31 | (uint64_t)corner.x;
}

/* Replaces the corners by those of the walk. */
static inline bool walk_decode(const Walk *walk, CornerArray *corners, Status *status)
{
    size_t count = 2 * (size_t)walk->steps;
    corners->count = 0;
    if (!array_reserve(corners, count, status))
        return false;
    const uint8_t *code = walk->code;
    Corner at = {0, 0};
    for (size_t i = 0; i < count; i += 2) {
        at.x += (int32_t)varint_get_signed(&code);
        at.y += (int32_t)varint_get_signed(&code);
        corners->items[i] = at;
        corners->items[i + 1].y = at.y;
        corners->items[(i ? i : count) - 1].x = at.x;
    }
    corners->count = count;
    return true;
}

#endif
