#include "figures/piece.h"

static inline uint8_t *put_wide(uint8_t *at, Int128 value)
{
    int64_t low = (int64_t)value;
    return varint_put_signed(varint_put_signed(at, low), (int64_t)((value - low) >> 64));
}

static inline Int128 get_wide(const uint8_t **at)
{
    int64_t low = varint_get_signed(at);
    return low + varint_get_signed(at) * ((Int128)1 << 64);
}

/* Its length comes first. That is nearly always one byte, so the corners are written after one. */
static uint8_t *put_hull(uint8_t *start, Hull hull, Point previous)
{
    uint8_t *at = start + 1;
    for (size_t i = 0; i < hull.count; previous = hull.corners[i++]) {
        at = varint_put_signed(at, hull.corners[i].x - previous.x);
        at = varint_put_signed(at, hull.corners[i].y - previous.y);
    }
    size_t size = (size_t)(at - start) - 1;
    if (size >= 0x80) {
        uint8_t length[VARINT_MOST_BYTES];
        memmove(start + (varint_put(length, size) - length), start + 1, size);
    }
    return varint_put(start, size) + size;
}

bool record_append(Buffer *records, const Piece *piece, unsigned needs, Status *status)
{
    size_t most = (20 + 2 * piece->hull.count) * VARINT_MOST_BYTES;
    if (!array_reserve(records, most, status))
        return false;
    const Sums *sums = &piece->sums;
    Point first = key_point(piece->first);
    uint8_t *at = varint_put(records->items + records->count, piece->value);
    at = varint_put(at, (uint64_t)sums->pixels);
    at = varint_put_signed(at, sums->runs);
    at = varint_put_signed(at, sums->stacked);
    at = varint_put_signed(at, sums->euler);
    at = put_wide(at, sums->twice_cols - (Int128)sums->pixels * (2 * first.x));
    at = put_wide(at, sums->rows - (Int128)sums->pixels * first.y);
    if (needs & NEED_MOMENTS) {
        at = put_wide(at, piece->extras.six_col_col);
        at = put_wide(at, piece->extras.twice_col_row);
        at = put_wide(at, piece->extras.row_row);
    }
    if (needs & NEED_ROW_WEIGHTS)
        at = put_wide(put_wide(at, piece->extras.area), piece->extras.perimeter);
    if (needs & NEED_NODATA)
        *at++ = (uint8_t)piece->extras.touches_nodata;
    records->count = (size_t)(put_hull(at, piece->hull, first) - records->items);
    return true;
}

const uint8_t *record_read(const uint8_t *record, uint64_t first, unsigned needs, Piece *piece)
{
    const uint8_t *at = record;
    Sums *sums = &piece->sums;
    piece->first = first;
    piece->value = varint_get(&at);
    sums->pixels = (int64_t)varint_get(&at);
    sums->runs = varint_get_signed(&at);
    sums->stacked = varint_get_signed(&at);
    sums->euler = varint_get_signed(&at);
    sums->twice_cols = get_wide(&at) + (Int128)sums->pixels * (2 * key_col(first));
    sums->rows = get_wide(&at) + (Int128)sums->pixels * key_row(first);
    if (needs & NEED_MOMENTS) {
        piece->extras.six_col_col = get_wide(&at);
        piece->extras.twice_col_row = get_wide(&at);
        piece->extras.row_row = get_wide(&at);
    }
    if (needs & NEED_ROW_WEIGHTS) {
        piece->extras.area = get_wide(&at);
        piece->extras.perimeter = get_wide(&at);
    }
    if (needs & NEED_NODATA)
        piece->extras.touches_nodata = *at++;
    return at;
}

const uint8_t *record_read_hull(const uint8_t *hull, Point origin, PointArray *corners,
                                Status *status)
{
    const uint8_t *at = hull;
    size_t size = varint_get(&at);
    corners->count = 0;
    if (!array_reserve(corners, size / 2, status))
        return NULL;
    for (const uint8_t *end = at + size; at < end;) {
        origin.x += varint_get_signed(&at);
        origin.y += varint_get_signed(&at);
        corners->items[corners->count++] = origin;
    }
    return at;
}
