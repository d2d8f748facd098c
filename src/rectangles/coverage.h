/* How a line is covered by intervals that come and go, in log n time for each. Not collective.
 *
 * The line is cut into leaves. A leaf holds the step that the number of covering intervals takes
 * at its start, so an interval is two steps, and a node needs nothing from above it. */
#ifndef RECTANGLES_COVERAGE_H
#define RECTANGLES_COVERAGE_H

#include "rectangles/rect.h"

enum { COVERAGE_MOST_INTERVALS = 1 << 30 };

/* Of some leaves in a row, counting from 0 before the first. */
typedef struct {
    int32_t rise, least; /* the count on the last leaf, and the least on any */
    int64_t length;      /* of the leaves that have the least */
    int64_t drops;       /* how many of them start with a step down */
} Stretch;

typedef struct {
    const int64_t *cuts; /* leaf i runs from cuts[i] to cuts[i + 1] */
    size_t leaf_count;
    size_t first_leaf; /* among the nodes; the root is 1, and node i has 2i and 2i + 1 under it */
    Stretch *nodes;
    size_t silent_leaf; /* a step down there is not counted; or SIZE_MAX */
} Coverage;

/* `cuts` has one more than there are leaves, and no interval may cover the last leaf. */
bool coverage_create(Coverage *coverage, const int64_t *cuts, size_t leaf_count, Status *status);
void coverage_free(Coverage *coverage);

/* The leaves from `low` up to `high`, which is greater, are covered `step` times more. */
void coverage_add(Coverage *coverage, size_t low, size_t high, int32_t step);

/* For a coverage_add that is soon to come. */
void coverage_prefetch(const Coverage *coverage, size_t low, size_t high);

/* Appends the uncovered parts of those leaves as edges at `x`, in log n time for each. */
void coverage_list_gaps(const Coverage *coverage, size_t low, size_t high, int64_t x, int sign,
                        EdgeArray *edges, Status *status);

static inline int64_t coverage_length(const Coverage *coverage)
{
    return coverage->cuts[coverage->leaf_count] - coverage->cuts[0] - coverage->nodes[1].length;
}

/* Places at which a covered part ends. */
static inline int64_t coverage_ends(const Coverage *coverage)
{
    return coverage->nodes[1].drops;
}

#endif
