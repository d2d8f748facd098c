#include "outline/stitch.h"

/* Each is a right turn from the one before. */
typedef enum { HEADING_EAST, HEADING_SOUTH, HEADING_WEST, HEADING_NORTH, HEADING_COUNT } Heading;

static Heading heading_of(const Corner *edge)
{
    if (edge[0].y == edge[1].y)
        return edge[0].x < edge[1].x ? HEADING_EAST : HEADING_WEST;
    return edge[0].y < edge[1].y ? HEADING_SOUTH : HEADING_NORTH;
}

static uint64_t start_key(Corner corner, unsigned heading)
{
    return corner_key(corner) * HEADING_COUNT + heading % HEADING_COUNT;
}

static void start_strand(Stitcher *stitcher, Corner from, uint64_t part)
{
    Strand strand = {.first = stitcher->corners.size / sizeof from, .count = 1, .part = part};
    if (spool_append(&stitcher->corners, &from, sizeof from))
        array_push(&stitcher->strands, strand, stitcher->status);
}

static void extend_strand(Stitcher *stitcher, Corner to)
{
    if (status_ok(stitcher->status) && spool_append(&stitcher->corners, &to, sizeof to))
        stitcher->strands.items[stitcher->strands.count - 1].count++;
}

/* They last until the next are read. NULL after a failure. */
static const Corner *read_corners(Stitcher *stitcher, size_t first, size_t count)
{
    return (const Corner *)spool_read(&stitcher->corners, first * sizeof(Corner),
                                      count * sizeof(Corner));
}

static void append_corners(Stitcher *stitcher, size_t first, size_t count, CornerArray *walk)
{
    if (array_reserve(walk, count, stitcher->status) &&
        spool_copy(&stitcher->corners, first * sizeof(Corner), count * sizeof(Corner),
                   walk->items + walk->count))
        walk->count += count;
}

bool stitcher_take(Stitcher *stitcher, const CornerArray *walk, uint64_t part, Box block)
{
    const Corner *corners = walk->items;
    size_t count = walk->count;
    size_t first = 0;
    while (first < count && !lies_on_border(corners[first], corners[(first + 1) % count], block))
        first++;
    if (first == count)
        return false;
    bool in_strand = false;
    for (size_t i = first; i < first + count; i++) {
        SeamEdge edge = {corners[i % count], corners[(i + 1) % count], part};
        bool inside = !lies_on_border(edge.from, edge.to, block);
        if (inside && !in_strand)
            start_strand(stitcher, edge.from, part);
        if (inside)
            extend_strand(stitcher, edge.to);
        else
            array_push(&stitcher->seam_edges, edge, stitcher->status);
        in_strand = inside;
    }
    return true;
}

void stitcher_join(Stitcher *stitcher)
{
    Status *status = stitcher->status;
    seams_cancel(&stitcher->seam_edges, &stitcher->parts, status);
    for (size_t i = 0; i < stitcher->seam_edges.count; i++) {
        SeamEdge edge = stitcher->seam_edges.items[i];
        start_strand(stitcher, edge.from, edge.part);
        extend_strand(stitcher, edge.to);
    }
    for (size_t i = 0; i < stitcher->strands.count && status_ok(status); i++) {
        const Corner *edge = read_corners(stitcher, stitcher->strands.items[i].first, 2);
        if (edge)
            index_add(&stitcher->starts, start_key(*edge, heading_of(edge)), status);
    }
}

/* Appends the strand but for its start, and returns the one that follows. As within a block, a walk
 * turns right where it can. */
static Strand *follow(Stitcher *stitcher, Strand *strand, CornerArray *walk)
{
    const Corner *last_edge = read_corners(stitcher, strand->first + strand->count - 2, 2);
    strand->used = true;
    if (!last_edge)
        return strand;
    for (int turn = 1; turn >= -1; turn--) {
        unsigned heading = heading_of(last_edge) + (unsigned)(HEADING_COUNT + turn);
        size_t next = index_find(&stitcher->starts, start_key(last_edge[1], heading));
        if (next != INDEX_NONE) {
            append_corners(stitcher, strand->first + 1, strand->count - (turn ? 1 : 2), walk);
            return &stitcher->strands.items[next];
        }
    }
    status_record(stitcher->status, MATHULL_FAILED, "an outline breaks off at (%d, %d)",
                  last_edge[1].x, last_edge[1].y);
    return strand;
}

bool stitcher_next(Stitcher *stitcher, CornerArray *walk, uint64_t *part)
{
    while (stitcher->next < stitcher->strands.count && stitcher->strands.items[stitcher->next].used)
        stitcher->next++;
    if (stitcher->next == stitcher->strands.count || !status_ok(stitcher->status))
        return false;
    Strand *strand = &stitcher->strands.items[stitcher->next];
    *part = strand->part;
    walk->count = 0;
    while (!strand->used)
        strand = follow(stitcher, strand, walk);
    return status_ok(stitcher->status);
}

void stitcher_free(Stitcher *stitcher)
{
    spool_free(&stitcher->corners);
    array_free(&stitcher->strands);
    array_free(&stitcher->seam_edges);
    key_sets_free(&stitcher->parts);
    index_free(&stitcher->starts);
    stitcher->next = 0;
}
