/* The plane is cut into upright strips. A point is inner if the strips on its left and those on its
 * right both reach above and below it. */
#include "hull/prefilter.h"

/* Enough to leave a thousandth of a round cloud, and few enough to stay in cache. */
enum { MOST_STRIPS = 8192, LEAST_POINTS_IN_A_STRIP = 8 };

typedef struct {
    int64_t low, high;
} StripRange;

static const StripRange no_span = {INT64_MAX, INT64_MIN};

static StripRange span_around(StripRange a, StripRange b)
{
    return (StripRange){MIN(a.low, b.low), MAX(a.high, b.high)};
}

/* What both sides of each strip cover. */
static void find_shelter(const StripRange *strips, size_t count, StripRange *shelter)
{
    StripRange left = no_span;
    for (size_t i = 0; i < count; i++) {
        shelter[i] = left;
        left = span_around(left, strips[i]);
    }
    StripRange right = no_span;
    for (size_t i = count; i-- > 0;) {
        shelter[i] = (StripRange){MAX(shelter[i].low, right.low), MIN(shelter[i].high, right.high)};
        right = span_around(right, strips[i]);
    }
}

bool prefilter_points(const int64_t *coordinates, size_t count, PointArray *kept, Status *status)
{
    if (count == 0)
        return true;
    const int64_t *end = coordinates + 2 * count;
    size_t strip_count = MIN(count / LEAST_POINTS_IN_A_STRIP + 1, MOST_STRIPS);
    StripRange *strips = memory_new(2 * strip_count, sizeof *strips, status);
    if (!strips)
        return false;
    StripRange *shelter = strips + strip_count;

    StripRange across = no_span;
    for (const int64_t *point = coordinates; point < end; point += 2)
        across = span_around(across, (StripRange){point[0], point[0]});
    int shift = 0;
    while ((size_t)((across.high - across.low) >> shift) >= strip_count)
        shift++;

    for (size_t i = 0; i < strip_count; i++)
        strips[i] = no_span;
    for (const int64_t *point = coordinates; point < end; point += 2) {
        StripRange *strip = &strips[(point[0] - across.low) >> shift];
        *strip = span_around(*strip, (StripRange){point[1], point[1]});
    }
    find_shelter(strips, strip_count, shelter);

    for (const int64_t *point = coordinates; point < end; point += 2) {
        StripRange inner = shelter[(point[0] - across.low) >> shift];
        if ((point[1] <= inner.low || point[1] >= inner.high) &&
            !array_push(kept, ((Point){point[0], point[1]}), status))
            break;
    }
    free(strips);
    return status_ok(status);
}
