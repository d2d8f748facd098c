#include "rectangles/coverage.h"

#include "base/cpu.h"

enum { CACHED_NODES = 1 << 14 }; /* those at the top are used so often that they stay there */

/* Which side has the least is a toss-up, so masks take the place of branches. */
ALWAYS_INLINE void join_children(Stretch *nodes, size_t node)
{
    const Stretch *first = &nodes[2 * node];
    const Stretch *second = first + 1;
    int32_t later = first->rise + second->least;
    int64_t in_first = -(int64_t)(first->least <= later);
    int64_t in_second = -(int64_t)(later <= first->least);
    nodes[node] = (Stretch){first->rise + second->rise, MIN(first->least, later),
                            (first->length & in_first) + (second->length & in_second),
                            (first->drops & in_first) + (second->drops & in_second)};
}

bool coverage_create(Coverage *coverage, const int64_t *cuts, size_t leaf_count, Status *status)
{
    size_t first_leaf = 2;
    while (first_leaf < leaf_count)
        first_leaf *= 2;
    Stretch *nodes = memory_new(first_leaf + leaf_count + 1, sizeof *nodes, status);
    *coverage = (Coverage){cuts, leaf_count, first_leaf, nodes, SIZE_MAX};
    if (!nodes)
        return false;
    for (size_t width = 1, first = first_leaf; first; width *= 2, first /= 2)
        for (size_t leaf = 0, node = first; leaf < leaf_count; leaf += width)
            nodes[node++].length = cuts[MIN(leaf + width, leaf_count)] - cuts[leaf];
    return true;
}

void coverage_free(Coverage *coverage)
{
    free(coverage->nodes);
    coverage->nodes = NULL;
}

ALWAYS_INLINE size_t step_leaf(Coverage *coverage, size_t leaf, int32_t step)
{
    Stretch *node = &coverage->nodes[coverage->first_leaf + leaf];
    node->least = node->rise += step;
    node->drops = (node->rise < 0) & (leaf != coverage->silent_leaf);
    return coverage->first_leaf + leaf;
}

void coverage_add(Coverage *coverage, size_t low, size_t high, int32_t step)
{
    Stretch *nodes = coverage->nodes;
    low = step_leaf(coverage, low, step) / 2;
    high = step_leaf(coverage, high, -step) / 2;
    for (; low != high; low /= 2, high /= 2) {
        join_children(nodes, low);
        join_children(nodes, high);
    }
    for (; low; low /= 2)
        join_children(nodes, low);
}

void coverage_prefetch(const Coverage *coverage, size_t low, size_t high)
{
    low += coverage->first_leaf;
    high += coverage->first_leaf;
    for (; low >= CACHED_NODES; low /= 2, high /= 2) {
        __builtin_prefetch(&coverage->nodes[low], 1);
        __builtin_prefetch(&coverage->nodes[low ^ 1], 1);
        __builtin_prefetch(&coverage->nodes[high], 1);
        __builtin_prefetch(&coverage->nodes[high ^ 1], 1);
    }
}

typedef struct {
    const Coverage *coverage;
    size_t low, high;
    Edge gap; /* the last one, which may still grow */
    EdgeArray *edges;
    Status *status;
} GapSearch;

static void flush_gap(GapSearch *search)
{
    if (search->gap.low < search->gap.high)
        array_push(search->edges, search->gap, search->status);
}

/* The node stands over `width` leaves from `first` on, before which the count is `count`. */
static void find_gaps(GapSearch *search, size_t node, size_t first, size_t width, int32_t count)
{
    const Coverage *coverage = search->coverage;
    const Stretch *nodes = coverage->nodes;
    size_t end = MIN(first + width, coverage->leaf_count);
    if (end <= search->low || first >= search->high || count + nodes[node].least > 0)
        return;
    if (nodes[node].length < coverage->cuts[end] - coverage->cuts[first]) {
        width /= 2;
        find_gaps(search, 2 * node, first, width, count);
        find_gaps(search, 2 * node + 1, first + width, width, count + nodes[2 * node].rise);
        return;
    }
    int64_t start = coverage->cuts[MAX(first, search->low)];
    if (start != search->gap.high) {
        flush_gap(search);
        search->gap.low = start;
    }
    search->gap.high = coverage->cuts[MIN(end, search->high)];
}

void coverage_list_gaps(const Coverage *coverage, size_t low, size_t high, int64_t x, int sign,
                        EdgeArray *edges, Status *status)
{
    GapSearch search = {coverage, low, high, {.x = x, .sign = sign}, edges, status};
    find_gaps(&search, 1, 0, coverage->first_leaf, 0);
    flush_gap(&search);
}
