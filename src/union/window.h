/* The union within one window of the plane, by a sweep. Not collective.
 *
 * A window accounts for the boundary on its low sides, but not for that on its high sides, so what
 * is found in adjacent windows adds up. It must therefore see what ends on its low sides too. */
#ifndef UNION_WINDOW_H
#define UNION_WINDOW_H

#include "union/rect.h"

static inline bool window_sees(const Rect *window, const Rect *rect, Axis axis)
{
    return (rect->low[axis] < window->high[axis]) & (rect->high[axis] >= window->low[axis]);
}

/* Adds to the findings. The window sees all the rectangles, and none of them is empty. */
void window_sweep(const Rect *window, const Rect *rects, size_t count, UnionShare *findings,
                  Status *status);

#endif
