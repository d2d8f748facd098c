/* Iterated snap rounding (Hobby; Halperin and Packer) bends the edges until they meet only at their
 * ends. A sweep from south to north then counts the windings on either side of each. */
#include "table/gis/overlay.h"

#include <math.h>

enum { MOST_ROUNDS = 32 }; /* two or three are usual */

/* A node of a binary tree over the edges in their order, in which neighbours lie close together.
 * Node 1 is the root, and edge i is node count + i. */
typedef struct {
    Point low, high;
} EdgeBox;

/* A point that an edge is to pass through. */
typedef struct {
    size_t edge;
    Int128 along;
    Point at;
} Bend;

typedef struct {
    PathEdges *edges;
    Status *status;
    EdgeBox *tree;
    PointArray crossings;
    ARRAY(Bend) bends;
} Snapper;

/* Equal edges as one, pointing north. Windings fall by `weight` from its left to its right. */
typedef struct {
    Point low, high;
    int weight, right;
} OverlayStrand;

typedef ARRAY(OverlayStrand) Strands;

static EdgeBox box_between(Point a, Point b)
{
    return (EdgeBox){{MIN(a.x, b.x), MIN(a.y, b.y)}, {MAX(a.x, b.x), MAX(a.y, b.y)}};
}

static bool boxes_meet(const EdgeBox *a, const EdgeBox *b)
{
    return a->low.x <= b->high.x && b->low.x <= a->high.x && a->low.y <= b->high.y &&
           b->low.y <= a->high.y;
}

static EdgeBox *build_tree(const PathEdges *edges, Status *status)
{
    EdgeBox *tree = memory_new(2 * edges->count, sizeof *tree, status);
    for (size_t i = 0; tree && i < edges->count; i++)
        tree[edges->count + i] = box_between(edges->items[i].from, edges->items[i].to);
    for (size_t i = edges->count - 1; tree && i > 0; i--) {
        const EdgeBox *pair = &tree[2 * i];
        tree[i] = (EdgeBox){box_between(pair[0].low, pair[1].low).low,
                            box_between(pair[0].high, pair[1].high).high};
    }
    return tree;
}

/* Whether the edge meets the unit square round a point of its box. Of the square's corners only
 * the one in the south-west belongs to it, so that squares do not overlap. */
static bool passes_near(PathEdge edge, Point at)
{
    Point step = point_minus(edge.to, edge.from);
    Int128 twice = 2 * point_turn(edge.from, edge.to, at);
    Int128 reach = llabs(step.x) + llabs(step.y);
    return (twice > -reach && twice < reach) ||
           ((step.x > 0) != (step.y > 0) && twice == step.x - step.y);
}

static void bend_if_near(Snapper *snapper, size_t index, Point at)
{
    PathEdge edge = snapper->edges->items[index];
    EdgeBox point = {at, at};
    if (!boxes_meet(&snapper->tree[snapper->edges->count + index], &point) ||
        point_equal(at, edge.from) || point_equal(at, edge.to) || !passes_near(edge, at))
        return;
    Bend bend = {index, point_dot(point_minus(at, edge.from), point_minus(edge.to, edge.from)), at};
    array_push(&snapper->bends, bend, snapper->status);
}

static bool straddles(PathEdge edge, PathEdge line)
{
    return COMPARE(point_turn(line.from, line.to, edge.from), 0) *
               COMPARE(point_turn(line.from, line.to, edge.to), 0) <
           0;
}

static Point crossing_of(PathEdge a, PathEdge b)
{
    Int128 before = point_turn(b.from, b.to, a.from);
    Int128 after = point_turn(b.from, b.to, a.to);
    double share = int128_to_double(before) / int128_to_double(before - after);
    Point step = point_minus(a.to, a.from);
    return (Point){a.from.x + (int64_t)floor((double)step.x * share + 0.5),
                   a.from.y + (int64_t)floor((double)step.y * share + 0.5)};
}

/* Compares one edge with those under a node. */
static void meet_edges(Snapper *snapper, size_t index, size_t node)
{
    size_t count = snapper->edges->count;
    if (!boxes_meet(&snapper->tree[node], &snapper->tree[count + index]))
        return;
    if (node < count) {
        meet_edges(snapper, index, 2 * node);
        meet_edges(snapper, index, 2 * node + 1);
        return;
    }
    PathEdge edge = snapper->edges->items[index];
    PathEdge other = snapper->edges->items[node - count];
    bend_if_near(snapper, index, other.from);
    if (index < node - count && straddles(edge, other) && straddles(other, edge))
        array_push(&snapper->crossings, crossing_of(edge, other), snapper->status);
}

static void bend_at_crossing(Snapper *snapper, Point at, size_t node)
{
    EdgeBox point = {at, at};
    if (!boxes_meet(&snapper->tree[node], &point))
        return;
    if (node >= snapper->edges->count) {
        bend_if_near(snapper, node - snapper->edges->count, at);
        return;
    }
    bend_at_crossing(snapper, at, 2 * node);
    bend_at_crossing(snapper, at, 2 * node + 1);
}

static int compare_bends(const void *first, const void *second)
{
    const Bend *a = first;
    const Bend *b = second;
    if (a->edge != b->edge)
        return COMPARE(a->edge, b->edge);
    return a->along != b->along ? COMPARE(a->along, b->along) : paths_compare_points(a->at, b->at);
}

static void apply_bends(Snapper *snapper)
{
    qsort(snapper->bends.items, snapper->bends.count, sizeof(Bend), compare_bends);
    const Bend *bend = snapper->bends.items;
    const Bend *end = bend + snapper->bends.count;
    PathEdges bent = {0};
    for (size_t i = 0; i < snapper->edges->count; i++) {
        Point from = snapper->edges->items[i].from;
        for (; bend < end && bend->edge == i; from = bend++->at)
            paths_add_edge(&bent, from, bend->at, snapper->status);
        paths_add_edge(&bent, from, snapper->edges->items[i].to, snapper->status);
    }
    array_free(snapper->edges);
    *snapper->edges = bent;
}

/* Returns whether any edge was bent. */
static bool snap_once(PathEdges *edges, Status *status)
{
    if (!edges->count || !status_ok(status))
        return false;
    Snapper snapper = {.edges = edges, .status = status, .tree = build_tree(edges, status)};
    for (size_t i = 0; snapper.tree && i < edges->count; i++)
        meet_edges(&snapper, i, 1);
    for (size_t i = 0; snapper.tree && i < snapper.crossings.count; i++)
        bend_at_crossing(&snapper, snapper.crossings.items[i], 1);
    bool bends = snapper.bends.count;
    if (bends)
        apply_bends(&snapper);
    free(snapper.tree);
    array_free(&snapper.crossings);
    array_free(&snapper.bends);
    return bends;
}

/* By their southern ends, and then from west to east. */
static int compare_strands(const void *first, const void *second)
{
    const OverlayStrand *a = first;
    const OverlayStrand *b = second;
    int order = paths_compare_points(a->low, b->low);
    return order ? order : COMPARE(point_turn(a->low, a->high, b->high), 0);
}

static Strands merge_into_strands(const PathEdges *edges, Status *status)
{
    Strands strands = {0};
    if (!edges->count || !array_reserve(&strands, edges->count, status))
        return strands;
    OverlayStrand *items = strands.items;
    for (size_t i = 0; i < edges->count; i++) {
        PathEdge edge = edges->items[i];
        items[i] = paths_compare_points(edge.from, edge.to) < 0
                       ? (OverlayStrand){edge.from, edge.to, 1, 0}
                       : (OverlayStrand){edge.to, edge.from, -1, 0};
    }
    qsort(items, edges->count, sizeof *items, compare_strands);
    for (size_t i = 0; i < edges->count; i++) {
        if (strands.count && compare_strands(&items[strands.count - 1], &items[i]) == 0)
            items[strands.count - 1].weight += items[i].weight;
        else
            items[strands.count++] = items[i];
    }
    return strands;
}

static int compare_ends(const void *first, const void *second)
{
    return paths_compare_points(*(const Point *)first, *(const Point *)second);
}

/* How many of the strands across the sweep line pass west of the point. */
static size_t count_west_of(const OverlayStrand *strands, const size_t *across, size_t count,
                            Point at)
{
    size_t west = 0;
    while (west < count) {
        size_t middle = (west + count) / 2;
        if (point_turn(strands[across[middle]].low, strands[across[middle]].high, at) < 0)
            west = middle + 1;
        else
            count = middle;
    }
    return west;
}

/* `ends` are the strands' northern ones, sorted. `across` has room for all strands. */
static void count_windings(OverlayStrand *strands, size_t count, const Point *ends, size_t *across)
{
    size_t crossed = 0;
    size_t ended = 0;
    for (size_t i = 0; i < count; i++) {
        for (; paths_compare_points(ends[ended], strands[i].low) <= 0; ended++) {
            size_t place = count_west_of(strands, across, crossed, ends[ended]);
            if (place < crossed)
                memmove(across + place, across + place + 1, (--crossed - place) * sizeof *across);
        }
        size_t place = count_west_of(strands, across, crossed, strands[i].low);
        while (place < crossed && point_equal(strands[across[place]].low, strands[i].low))
            place++;
        strands[i].right = (place ? strands[across[place - 1]].right : 0) - strands[i].weight;
        memmove(across + place + 1, across + place, (crossed++ - place) * sizeof *across);
        across[place] = i;
    }
}

bool overlay_edges(PathEdges *edges, int depth, Status *status)
{
    int rounds = 0;
    while (rounds < MOST_ROUNDS && snap_once(edges, status))
        rounds++;
    size_t before = edges->count;
    Strands strands = merge_into_strands(edges, status);
    Point *ends = memory_new(strands.count, sizeof *ends, status);
    size_t *across = memory_new(strands.count, sizeof *across, status);
    edges->count = 0;
    if (strands.count && ends && across) {
        for (size_t i = 0; i < strands.count; i++)
            ends[i] = strands.items[i].high;
        qsort(ends, strands.count, sizeof *ends, compare_ends);
        count_windings(strands.items, strands.count, ends, across);
    }
    for (size_t i = 0; i < strands.count && status_ok(status); i++) {
        OverlayStrand strand = strands.items[i];
        bool holds_left = strand.right + strand.weight >= depth;
        if (holds_left != (strand.right >= depth))
            paths_add_edge(edges, holds_left ? strand.low : strand.high,
                           holds_left ? strand.high : strand.low, status);
    }
    free(ends);
    free(across);
    array_free(&strands);
    return rounds || edges->count != before;
}
