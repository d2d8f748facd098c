#include "union/coverage.h"

#include "base/cpu.h"

enum { CACHE_LINE = 64, TAKES_AHEAD = 4 };

#define NO_LEAF UINT32_MAX

/* What a change does to one branch, and after the rehearsal the branch's root that results. */
typedef union Take {
    Change change;
    CoverNode root;
} Take;

/* Which side has the least is a toss-up, so masks take the place of branches. */
ALWAYS_INLINE void join_children(CoverNode *nodes, size_t node)
{
    const CoverNode *first = &nodes[2 * node];
    const CoverNode *second = first + 1;
    int32_t later = first->rise + second->least;
    int64_t in_first = -(int64_t)(first->least <= later);
    int64_t in_second = -(int64_t)(later <= first->least);
    nodes[node] = (CoverNode){first->rise + second->rise, MIN(first->least, later),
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
    CoverNode bunch = {.least = INT32_MAX};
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
                   .nodes = memory_new_dense(first_bunch + bunches + 1, sizeof(CoverNode), status),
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
    free(coverage->takes);
    free(coverage->next_takes);
    *coverage = (Coverage){0};
}

/* Renews what stands over two nodes of one level, up to `top`. */
ALWAYS_INLINE void climb(CoverNode *nodes, size_t one, size_t other, size_t top)
{
    for (one /= 2, other /= 2; one != other; one /= 2, other /= 2) {
        join_children(nodes, one);
        join_children(nodes, other);
    }
    for (; one >= top; one /= 2)
        join_children(nodes, one);
}

/* One leaf may be NO_LEAF. */
ALWAYS_INLINE void change_under(Coverage *coverage, Change change, size_t top)
{
    size_t up = change.up == NO_LEAF ? change.down : change.up;
    size_t down = change.down == NO_LEAF ? change.up : change.down;
    coverage->steps[up] += change.up != NO_LEAF;
    coverage->steps[down] -= change.down != NO_LEAF;
    size_t one = join_bunch(coverage, up);
    bool is_same = up / COVERAGE_BUNCH == down / COVERAGE_BUNCH;
    climb(coverage->nodes, one, is_same ? one : join_bunch(coverage, down), top);
}

static size_t branch_root(const Coverage *coverage, size_t branch)
{
    return coverage->first_bunch / (COVERAGE_BRANCH / COVERAGE_BUNCH) + branch;
}

ALWAYS_INLINE size_t play_take(Coverage *coverage, size_t branch)
{
    const Take *take = &coverage->takes[coverage->next_takes[branch]++];
    __builtin_prefetch(take + TAKES_AHEAD);
    size_t root = branch_root(coverage, branch);
    coverage->nodes[root] = take->root;
    return root;
}

void coverage_change(Coverage *coverage, Change change)
{
    if (!coverage->takes) {
        change_under(coverage, change, 1);
        return;
    }
    size_t up = change.up / COVERAGE_BRANCH;
    size_t down = change.down / COVERAGE_BRANCH;
    size_t one = play_take(coverage, up);
    climb(coverage->nodes, one, up == down ? one : play_take(coverage, down), 1);
}

/* A counting sort that fills each branch's takes from the last, and so ends on their first. */
static void list_takes(Coverage *coverage, size_t branches, const Keyed *events, size_t count)
{
    size_t *next = coverage->next_takes;
    memset(next, 0, (branches + 1) * sizeof *next);
    for (size_t i = 0; i < count; i++) {
        Change change = change_unpack(events[i].value);
        size_t up = change.up / COVERAGE_BRANCH;
        size_t down = change.down / COVERAGE_BRANCH;
        next[up]++;
        next[down] += up != down;
    }
    for (size_t branch = 0; branch < branches; branch++)
        next[branch + 1] += next[branch];
    for (size_t i = count; i-- > 0;) {
        Change change = change_unpack(events[i].value);
        size_t up = change.up / COVERAGE_BRANCH;
        size_t down = change.down / COVERAGE_BRANCH;
        if (up != down) {
            coverage->takes[--next[down]].change = (Change){NO_LEAF, change.down};
            change.down = NO_LEAF;
        }
        coverage->takes[--next[up]].change = change;
    }
}

static void fetch(const void *start, size_t size)
{
    for (size_t at = 0; at < size; at += CACHE_LINE)
        __builtin_prefetch((const char *)start + at);
}

/* In the order of memory, which is far quicker than in that of the changes. */
static void fetch_branch(const Coverage *coverage, size_t branch)
{
    size_t first = branch * COVERAGE_BRANCH;
    size_t count = MIN(coverage->leaf_count - first, (size_t)COVERAGE_BRANCH);
    fetch(coverage->steps + first, count * sizeof *coverage->steps);
    fetch(coverage->cuts + first, count * sizeof *coverage->cuts);
    size_t node = coverage->first_bunch + first / COVERAGE_BUNCH;
    for (count /= COVERAGE_BUNCH; count; count /= 2, node /= 2)
        fetch(coverage->nodes + node, count * sizeof *coverage->nodes);
}

bool coverage_rehearse(Coverage *coverage, const Keyed *events, size_t count, Status *status)
{
    size_t branches = (coverage->leaf_count - 1) / COVERAGE_BRANCH + 1;
    if (!coverage->takes) {
        coverage->takes = memory_new_dense(2 * count + TAKES_AHEAD, sizeof(Take), status);
        coverage->next_takes = memory_new(branches + 1, sizeof(size_t), status);
    }
    if (!coverage->takes || !coverage->next_takes)
        return false;
    list_takes(coverage, branches, events, count);
    for (size_t branch = 0; branch < branches; branch++) {
        size_t root = branch_root(coverage, branch);
        CoverNode before = coverage->nodes[root];
        fetch_branch(coverage, branch);
        for (size_t i = coverage->next_takes[branch]; i < coverage->next_takes[branch + 1]; i++) {
            change_under(coverage, coverage->takes[i].change, root);
            coverage->takes[i].root = coverage->nodes[root];
        }
        coverage->nodes[root] = before;
    }
    return true;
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
    const CoverNode *nodes = coverage->nodes;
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
