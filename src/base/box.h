/* Upright boxes of pixels. */
#ifndef BASE_BOX_H
#define BASE_BOX_H

#include "base/numbers.h"

#include <stdbool.h>

/* Columns left to right - 1, rows top to bottom - 1. */
typedef struct {
    int32_t left, top, right, bottom;
} Box;

static inline int32_t box_width(Box box)
{
    return box.right - box.left;
}

static inline int32_t box_height(Box box)
{
    return box.bottom - box.top;
}

static inline bool box_is_empty(Box box)
{
    return box.left >= box.right || box.top >= box.bottom;
}

static inline int64_t box_area(Box box)
{
    return box_is_empty(box) ? 0 : (int64_t)box_width(box) * box_height(box);
}

static inline Box box_move(Box box, int32_t across, int32_t down)
{
    return (Box){box.left + across, box.top + down, box.right + across, box.bottom + down};
}

static inline Box box_intersect(Box a, Box b)
{
    return (Box){MAX(a.left, b.left), MAX(a.top, b.top), MIN(a.right, b.right),
                 MIN(a.bottom, b.bottom)};
}

static inline Box box_around(Box a, Box b)
{
    return (Box){MIN(a.left, b.left), MIN(a.top, b.top), MAX(a.right, b.right),
                 MAX(a.bottom, b.bottom)};
}

#endif
