#include "figures/core/piece.h"

static inline uint8_t *put(uint8_t *at, const void *from, size_t size)
{
    return (uint8_t *)memcpy(at, from, size) + size;
}

static inline const uint8_t *get(const uint8_t *at, void *into, size_t size)
{
    memcpy(into, at, size);
    return at + size;
}

static inline uint64_t beyond(int64_t number, int bits)
{
    return (uint64_t)(number + (1 << (bits - 1))) >> bits;
}

static inline uint8_t *put_sums(uint8_t *at, const Piece *piece)
{
    const Sums *sums = &piece->sums;
    if (!(beyond(sums->pixels, 8) | beyond(sums->runs, 8) | beyond(sums->stacked, 8) |
          beyond(sums->euler, 8) | piece->value >> 32)) {
        int64_t twice_cols = (int64_t)sums->twice_cols - sums->pixels * 2 * key_col(piece->first);
        int64_t rows = (int64_t)sums->rows - sums->pixels * key_row(piece->first);
        SmallSums small = {(int8_t)sums->pixels,  (int8_t)sums->runs,  (int8_t)sums->stacked,
                           (int8_t)sums->euler,   (int16_t)twice_cols, (int16_t)rows,
                           (uint32_t)piece->value};
        if (!(beyond(twice_cols, 16) | beyond(rows, 16)))
            return put(at, &small, sizeof small);
    }
    *at++ = 0;
    return put(put(at, sums, sizeof *sums), &piece->value, sizeof piece->value);
}

/* A count and two bytes for each corner; or 0, and four bytes for the count and each number. */
static uint8_t *put_hull(uint8_t *at, Hull hull, Point first)
{
    uint64_t too_large = hull.count >> 8;
    for (size_t i = 0; i < hull.count; i++) {
        Point offset = point_minus(hull.corners[i], first);
        too_large |= beyond(offset.x, 8) | beyond(offset.y, 8);
        at[1 + 2 * i] = (uint8_t)offset.x;
        at[2 + 2 * i] = (uint8_t)offset.y;
    }
    *at++ = too_large ? 0 : (uint8_t)hull.count;
    if (!too_large)
        return at + 2 * hull.count;
    at = put(at, &(uint32_t){(uint32_t)hull.count}, sizeof(uint32_t));
    for (size_t i = 0; i < hull.count; i++) {
        Point offset = point_minus(hull.corners[i], first);
        at = put(at, (int32_t[]){(int32_t)offset.x, (int32_t)offset.y}, 2 * sizeof(int32_t));
    }
    return at;
}

size_t record_write(uint8_t *room, const Request *request, const Piece *piece)
{
    uint8_t *at = put_sums(put(room, &piece->first, sizeof piece->first), piece);
    if (request->extras_size)
        at = put(at, piece->extras, request->extras_size);
    return (size_t)(put_hull(at, piece->hull, key_point(piece->first)) - room);
}

bool hull_key_make(HullKey *key, Hull hull, Point first)
{
    enum { MOST_CORNERS = (sizeof *key - 1) / 2 };
    uint8_t bytes[1 + sizeof(uint32_t) + 2 * sizeof(int32_t) * MOST_CORNERS];
    if (!hull.count || hull.count > MOST_CORNERS)
        return false;
    put_hull(bytes, hull, first);
    return record_hull_key(bytes, key);
}

bool record_read_hull(const uint8_t *hull, Point origin, PointArray *corners, Status *status)
{
    uint32_t count = *hull;
    const uint8_t *at = count ? hull + 1 : get(hull + 1, &count, sizeof count);
    corners->count = 0;
    if (!array_reserve(corners, count, status))
        return false;
    corners->count = count;
    for (size_t i = 0; i < count; i++) {
        int32_t offset[2] = {(int8_t)at[0], (int8_t)at[1]};
        at = *hull ? at + 2 : get(at, offset, sizeof offset);
        corners->items[i] = (Point){origin.x + offset[0], origin.y + offset[1]};
    }
    return true;
}
