/* How a line is covered by intervals that come and go, in log n time for each. Not collective.
 *
 * The line is cut into leaves. A leaf holds the step that the number of covering intervals takes
 * at its start, so an interval is two steps, and a node of the tree needs nothing from above it.
 * The lowest nodes each stand over a bunch of leaves, which keeps the tree small. */
#ifndef RECTANGLES_COVERAGE_H
#define RECTANGLES_COVERAGE_H

#include "rectangles/rect.h"

enum { COVERAGE_MOST_INTERVALS = 1 << 30, COVERAGE_BUNCH = 4 };

/* Of some leaves in a row, counting from 0 before the first. */
typedef struct {
    int32_t rise, least; /* the count on the last leaf, and the least on any */
    int64_t length;      /* of the leaves that have the least */
    int64_t drops;       /* how many of them start with a step down */
} Stretch;

typedef struct {
    const int64_t *cuts; /* leaf i runs from cuts[i] to cuts[i + 1] */
    size_t leaf_count;
    int32_t *steps;
    Stretch *nodes;     /* the root is 1, and node i has 2i and 2i + 1 under it */
    size_t first_bunch; /* among the nodes */
} Coverage;

/* `cuts` has the start of each leaf, and room for COVERAGE_BUNCH more. The last leaf has no length,
 * and no interval may cover it. */
bool coverage_create(Coverage *coverage, int64_t *cuts, size_t leaf_count, Status *status);
void coverage_free(Coverage *coverage);

/* The leaves from `low` up to `high`, which is greater, are covered `step` times more. */
void coverage_add(Coverage *coverage, size_t low, size_t high, int32_t step);

/* For a coverage_add that is soon to start or end at this leaf. */
void coverage_prefetch(const Coverage *coverage, size_t leaf);

/* Appends the uncovered parts of those leaves as edges at `x`, in log n time for each. */
void coverage_list_gaps(const Coverage *coverage, size_t low, size_t high, int64_t x, int sign,
                        EdgeArray *edges, Status *status);

static inline int64_t coverage_length(const Coverage *coverage)
{
    return coverage->cuts[coverage->leaf_count] - coverage->cuts[0] - coverage->nodes[1].length;
}

/* How many covered parts end before `limit`, beyond which there is no leaf. */
static inline int64_t coverage_ends_before(const Coverage *coverage, int64_t limit)
{
    size_t last = coverage->leaf_count - 1;
    return coverage->nodes[1].drops -
           ((coverage->cuts[last] == limit) & (coverage->steps[last] < 0));
}

#endif
