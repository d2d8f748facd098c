/* A walk over two rows of runs, which meets every two that overlap or lie near each other:
 *
 *     RunPairs pair = run_pairs(RUN_SERIES(upper), RUN_SERIES(lower), 0);
 *     while (run_pairs_next(&pair))
 *         use(upper->items[pair.a], lower->items[pair.b], pair.overlap);
 */
#ifndef RUNS_RUN_PAIRS_H
#define RUNS_RUN_PAIRS_H

#include "base/numbers.h"
#include "runs/runs.h"

/* Items that each start with a Run, from left to right. */
typedef struct {
    const void *items;
    size_t count, item_size;
} RunSeries;

/* Of an ARRAY of such items. */
#define RUN_SERIES(array) ((RunSeries){(array)->items, (array)->count, sizeof *(array)->items})

static inline RunSeries run_series(const Run *runs, size_t count)
{
    return (RunSeries){runs, count, sizeof *runs};
}

typedef struct {
    size_t a, b;
    Run overlap; /* empty if they only come near */

    RunSeries rows[2];
    int32_t reach;
    size_t nearest, next; /* in the second row: the first that may meet `a`, and the next to try */
} RunPairs;

/* With a reach of 1, runs also meet at their ends. Pairs come in the order of `a`, then `b`. */
static inline RunPairs run_pairs(RunSeries a, RunSeries b, int32_t reach)
{
    return (RunPairs){.rows = {a, b}, .reach = reach};
}

static inline Run run_series_at(RunSeries series, size_t i)
{
    return *(const Run *)((const char *)series.items + i * series.item_size);
}

static inline bool run_pairs_next(RunPairs *pair)
{
    RunSeries others = pair->rows[1];
    for (; pair->a < pair->rows[0].count && pair->nearest < others.count;
         pair->a++, pair->next = pair->nearest) {
        Run run = run_series_at(pair->rows[0], pair->a);
        while (pair->next < others.count) {
            Run other = run_series_at(others, pair->next);
            if (other.start >= run.end + pair->reach)
                break;
            pair->b = pair->next++;
            if (other.end + pair->reach <= run.end)
                pair->nearest = pair->next;
            pair->overlap = (Run){MAX(run.start, other.start), MIN(run.end, other.end)};
            if (other.end + pair->reach > run.start)
                return true;
        }
    }
    return false;
}

#endif
