/* A walk goes once along a boundary of a part: a 4-connected piece of a figure within one block.
 * The part is on its right, as seen on the screen. Where two pixels touch at a corner it stays with
 * the pixel it came along, so it may pass that corner twice. */
#ifndef OUTLINE_WALK_H
#define OUTLINE_WALK_H

#include "base/buffer.h"
#include "geometry/shape.h"

typedef ARRAY(Corner) CornerArray;

/* A step is a horizontal edge and a vertical one. */
typedef struct {
    uint64_t part;       /* its name */
    const uint8_t *code; /* signed varints: from (0, 0) to the start of each step in turn */
    size_t size;
    bool was_sent;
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

static inline Corner corner_of_key(uint64_t key)
{
    return (Corner){(int32_t)(key & INT32_MAX), (int32_t)(key >> 31)};
}

/* Replaces the corners by those of the walk. */
static inline bool walk_decode(const Walk *walk, CornerArray *corners, Status *status)
{
    corners->count = 0;
    if (!array_reserve(corners, walk->size, status))
        return false;
    Corner *next = corners->items;
    const uint8_t *code = walk->code;
    const uint8_t *end = code + walk->size;
    Corner first;
    first.x = (int32_t)varint_get_signed(&code);
    first.y = (int32_t)varint_get_signed(&code);
    Corner at = first;
    while (code < end) {
        *next++ = at;
        at.x += (int32_t)varint_get_signed(&code);
        *next++ = at;
        at.y += (int32_t)varint_get_signed(&code);
    }
    *next++ = at;
    *next++ = (Corner){first.x, at.y};
    corners->count = (size_t)(next - corners->items);
    return true;
}

#endif
