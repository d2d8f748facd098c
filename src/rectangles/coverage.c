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

/* Returns the node over the leaf's bunch. */
ALWAYS_INLINE size_t join_bunch(Coverage *coverage, size_t leaf)
{
    size_t first = leaf / COVERAGE_BUNCH * COVERAGE_BUNCH;
    const int32_t *steps = coverage->steps + first;
    const int64_t *cuts = coverage->cuts + first;
    int32_t counts[COVERAGE_BUNCH];
    Stretch bunch = {.least = INT32_MAX};
    for (size_t i = 0; i < COVERAGE_BUNCH; i++) {
        counts[i] = bunch.rise += steps[i];
        bunch.least = MIN(bunch.least, bunch.rise);
    }
    for (size_t i = 0; i < COVERAGE_BUNCH; i++) {
        int64_t is_least = counts[i] == bunch.least;
        bunch.length += (cuts[i + 1] - cuts[i]) & -is_least;
        bunch.drops += is_least & (steps[i] < 0);
    }
    size_t node = coverage->first_bunch + leaf / COVERAGE_BUNCH;
    coverage->nodes[node] = bunch;
    return node;
}

bool coverage_create(Coverage *coverage, int64_t *cuts, size_t leaf_count, Status *status)
{
    size_t bunches = (leaf_count + COVERAGE_BUNCH - 1) / COVERAGE_BUNCH;
    size_t first_bunch = 1;
    while (first_bunch < bunches)
        first_bunch *= 2;
    *coverage =
        (Coverage){.cuts = cuts,
                   .leaf_count = leaf_count,
                   .steps = memory_new_dense(bunches * COVERAGE_BUNCH, sizeof(int32_t), status),
                   .nodes = memory_new_dense(first_bunch + bunches + 1, sizeof(Stretch), status),
                   .first_bunch = first_bunch};
    if (!coverage->steps || !coverage->nodes)
        return false;
    for (size_t i = 0; i < COVERAGE_BUNCH; i++)
        cuts[leaf_count + i] = cuts[leaf_count - 1];
    for (size_t width = COVERAGE_BUNCH, first = first_bunch; first; width *= 2, first /= 2)
        for (size_t leaf = 0, node = first; leaf < leaf_count; leaf += width)
            coverage->nodes[node++].length = cuts[MIN(leaf + width, leaf_count)] - cuts[leaf];
    return true;
}

void coverage_free(Coverage *coverage)
{
    free(coverage->steps);
    free(coverage->nodes);
    *coverage = (Coverage){0};
}

void coverage_add(Coverage *coverage, size_t low, size_t high, int32_t step)
{
    Stretch *nodes = coverage->nodes;
    coverage->steps[low] += step;
    coverage->steps[high] -= step;
    low = join_bunch(coverage, low) / 2;
    high = join_bunch(coverage, high) / 2;
    for (; low != high; low /= 2, high /= 2) {
        join_children(nodes, low);
        join_children(nodes, high);
    }
    for (; low; low /= 2)
        join_children(nodes, low);
}

void coverage_prefetch(const Coverage *coverage, size_t leaf)
{
    size_t first = leaf / COVERAGE_BUNCH * COVERAGE_BUNCH;
    __builtin_prefetch(&coverage->steps[first]);
    __builtin_prefetch(&coverage->cuts[first]);
    __builtin_prefetch(&coverage->cuts[first + COVERAGE_BUNCH]);
    for (size_t node = coverage->first_bunch + leaf / COVERAGE_BUNCH; node >= CACHED_NODES;
         node /= 2) {
        __builtin_prefetch(&coverage->nodes[node & ~(size_t)1]);
        __builtin_prefetch(&coverage->nodes[node | 1].drops);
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

static void add_gap(GapSearch *search, size_t first, size_t end)
{
    const int64_t *cuts = search->coverage->cuts;
    first = MAX(first, search->low);
    end = MIN(end, search->high);
    if (first >= end)
        return;
    if (cuts[first] != search->gap.high) {
        flush_gap(search);
        search->gap.low = cuts[first];
    }
    search->gap.high = cuts[end];
}

/* The node stands over `width` leaves from `first` on, before which the count is `count`. */
static void find_gaps(GapSearch *search, size_t node, size_t first, size_t width, int32_t count)
{
    const Coverage *coverage = search->coverage;
    const Stretch *nodes = coverage->nodes;
    size_t end = MIN(first + width, coverage->leaf_count);
    if (end <= search->low || first >= search->high || count + nodes[node].least > 0)
        return;
    if (nodes[node].length == coverage->cuts[end] - coverage->cuts[first]) {
        add_gap(search, first, end);
    } else if (width > COVERAGE_BUNCH) {
        width /= 2;
        find_gaps(search, 2 * node, first, width, count);
        find_gaps(search, 2 * node + 1, first + width, width, count + nodes[2 * node].rise);
    } else {
        for (size_t leaf = first; leaf < end; leaf++) {
            count += coverage->steps[leaf];
            if (count == 0)
                add_gap(search, leaf, leaf + 1);
        }
    }
}

void coverage_list_gaps(const Coverage *coverage, size_t low, size_t high, int64_t x, int sign,
                        EdgeArray *edges, Status *status)
{
    GapSearch search = {coverage, low, high, {.x = x, .sign = sign}, edges, status};
    find_gaps(&search, 1, 0, coverage->first_bunch * COVERAGE_BUNCH, 0);
    flush_gap(&search);
}
