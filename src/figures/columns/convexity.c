#include "figures/columns/convexity.h"

#include "figures/columns/accumulators.h"

/* A figure that touches no seam has none, and is judged by its own block. */
enum { VERDICT_NONE, VERDICT_CONVEX, VERDICT_NOT_CONVEX };

void convexity_record(const Request *request, uint8_t *extras, bool is_convex)
{
    int64_t verdict = is_convex ? VERDICT_CONVEX : VERDICT_NOT_CONVEX;
    for (size_t i = 0; i < request->accumulations.count; i++)
        if (request->accumulations.items[i].kind == &convexity_accumulator)
            memcpy(extras + request->accumulations.items[i].offset, &verdict, sizeof verdict);
}

/* Parts have no verdicts. */
static void join(const Accumulation *use, void *into, const void *more)
{
    (void)use;
    (void)into;
    (void)more;
}

static void finish(Accumulation *use, const void *sums, const MeasuredFigure *figure)
{
    (void)use;
    int64_t verdict = *(const int64_t *)sums;
    if (verdict == VERDICT_NONE)
        return;
    figure->measures->convex = verdict == VERDICT_CONVEX;
    figure->measures->straight &= figure->measures->convex;
}

const Accumulator convexity_accumulator = {
    .serves = NEED_VERDICT, .size = sizeof(int64_t), .join = join, .finish = finish};
