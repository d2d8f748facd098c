/* How a line is covered by intervals that come and go, in log n time for each. Not collective.
 *
 * The line is cut into leaves. A leaf holds the step that the number of covering intervals takes
 * at its start, so an interval is two steps, and a node of the tree needs nothing from above it.
 * The lowest nodes each stand over a bunch of leaves, which keeps the tree small. */
#ifndef UNION_COVERAGE_H
#define UNION_COVERAGE_H

#include "base/sort.h"
#include "union/rect.h"

enum {
    COVERAGE_MOST_INTERVALS = 1 << 30,
    COVERAGE_BUNCH = 4, /* leaves */
    COVERAGE_BRANCH = 1 << 14
};

/* Of some leaves in a row, counting from 0 before the first. */
typedef struct {
    int32_t rise, least; /* the count on the last leaf, and the least on any */
    int64_t length;      /* of the leaves that have the least */
    int64_t drops;       /* how many of them start with a step down */
} CoverNode;

/* The leaves at which the count goes one up and one down. Up before down adds an interval. */
typedef struct {
    uint32_t up, down;
} Change;

static inline uint64_t change_pack(Change change)
{
    return (uint64_t)change.up << 32 | change.down;
}

static inline Change change_unpack(uint64_t packed)
{
    return (Change){(uint32_t)(packed >> 32), (uint32_t)packed};
}

typedef struct {
    const int64_t *cuts; /* leaf i runs from cuts[i] to cuts[i + 1] */
    size_t leaf_count;
    int32_t *steps;
    CoverNode *nodes;   /* the root is 1, and node i has 2i and 2i + 1 under it */
    size_t first_bunch; /* among the nodes */

    /* Once changes are rehearsed. A branch is a subtree that fits the cache. */
    union Take *takes;  /* by branch, then in order */
    size_t *next_takes; /* of each branch */
} Coverage;

/* `cuts` has the start of each leaf, and room for COVERAGE_BUNCH more. The last leaf has no length,
 * and no interval may cover it. */
bool coverage_create(Coverage *coverage, int64_t *cuts, size_t leaf_count, Status *status);
void coverage_free(Coverage *coverage);

/* No interval may be taken away that is not there. */
void coverage_change(Coverage *coverage, Change change);

/* In a large tree every change would wait for memory. This works out the next changes, which are
 * the events' values, one branch at a time, and leaves coverage_change only the top of the tree.
 * From then on all changes must be rehearsed, the first time most, and gaps cannot be listed. */
bool coverage_rehearse(Coverage *coverage, const Keyed *events, size_t count, Status *status);

static inline bool coverage_is_large(const Coverage *coverage)
{
    return coverage->leaf_count > 4 * COVERAGE_BRANCH;
}

/* Appends what is uncovered from leaf `low` up to `high` as edges at `x`, in log n time each. */
void coverage_list_gaps(const Coverage *coverage, size_t low, size_t high, int64_t x, int sign,
                        EdgeArray *edges, Status *status);

static inline int64_t coverage_length(const Coverage *coverage)
{
    return coverage->cuts[coverage->leaf_count] - coverage->cuts[0] - coverage->nodes[1].length;
}

/* How many parts are covered. */
static inline int64_t coverage_parts(const Coverage *coverage)
{
    return coverage->nodes[1].drops;
}

#endif
