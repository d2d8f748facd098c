#include "geometry/small_hull.h"

#include <math.h>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

enum { MOST_OFFSET = 64 };

/* The narrowest vector that any CPU has, so this file needs no choice at run time. */
typedef float Floats __attribute__((vector_size(SMALL_HULL_GROUP * sizeof(float))));

static inline Floats load(const float *at)
{
    Floats floats;
    memcpy(&floats, at, sizeof floats);
    return floats;
}

static inline void store(float *at, Floats floats)
{
    memcpy(at, &floats, sizeof floats);
}

static inline Floats larger(Floats a, Floats b)
{
#ifdef __SSE__
    return _mm_max_ps(a, b);
#else
    return (Floats){fmaxf(a[0], b[0]), fmaxf(a[1], b[1]), fmaxf(a[2], b[2]), fmaxf(a[3], b[3])};
#endif
}

bool small_hull_make(SmallHull *small, Hull hull)
{
    if (hull.count > SMALL_HULL_CORNERS)
        return false;
    uint64_t reach = 0;
    for (size_t i = 0; i < hull.count; i++) {
        Point offset = point_minus(hull.corners[i], hull.corners[0]);
        reach |= (uint64_t)(offset.x + MOST_OFFSET) | (uint64_t)(offset.y + MOST_OFFSET);
        small->x[i] = (float)offset.x;
        small->y[i] = (float)offset.y;
    }
    small->count = hull.count;
    store(small->x + hull.count, (Floats){0});
    store(small->y + hull.count, (Floats){0});
    return reach < 2 * MOST_OFFSET;
}

double small_hull_squared_diameter(const SmallHull *small)
{
    Floats most = {0};
    for (size_t group = 0; group < small->count; group += SMALL_HULL_GROUP)
        for (size_t i = 0; i < small->count; i++) {
            Floats dx = load(small->x + group) - small->x[i];
            Floats dy = load(small->y + group) - small->y[i];
            most = larger(most, dx * dx + dy * dy);
        }
    return MAX(MAX(most[0], most[1]), MAX(most[2], most[3]));
}

void small_hull_frames(const SmallHull *small, SmallFrames *frames)
{
    for (size_t group = 0; group < small->count; group += SMALL_HULL_GROUP) {
        Floats x = load(small->x + group);
        Floats y = load(small->y + group);
        Floats dx = load(small->x + group + 1) - x;
        Floats dy = load(small->y + group + 1) - y;
        Floats front = {0};
        Floats back = {0};
        Floats top = {0};
        for (size_t i = 1; i < small->count; i++) {
            Floats forward = dx * small->x[i] + dy * small->y[i];
            front = larger(front, forward);
            back = larger(back, -forward);
            top = larger(top, dx * small->y[i] - dy * small->x[i]);
        }
        store(frames->scale + group, dx * dx + dy * dy);
        store(frames->start + group, -back - (dx * x + dy * y));
        store(frames->along + group, front + back);
        store(frames->across + group, top - (dx * y - dy * x));
    }
}
