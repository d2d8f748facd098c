#include "figures/miller_stout/numbering.h"

#include "figures/columns/convexity.h"

/* Corners of a part that follow each other on its figure's hull. */
typedef struct {
    uint64_t label, first;
    int16_t merge, top_merge; /* of the part, and of the figure's top */
    uint32_t start, length;   /* by the part's own numbers */
    uint32_t number;          /* of the first of them, from the figure's first pixel */
    PixelCorner next;         /* the corner after the last */
} ArcNumbers;

/* For the block of a figure's first pixel. Its sums follow, or else corners. */
typedef struct {
    uint64_t first;
    uint32_t has_sums;
    uint32_t number; /* of the first corner; with the sums, how many will come */
} RowHeader;

typedef struct {
    PartTree *tree;
    Status *status;
    TreeMail ranges, rows;
} Enumeration;

static void split_range(Enumeration *enumeration, const FigurePart *joint, ArcNumbers range)
{
    Buffer *mail = &enumeration->ranges.by_merge[range.merge];
    for (int half = 0; half < 2 && !range.length; half++) {
        range.merge = (int16_t)joint->halves[half].merge;
        mail_post(mail, joint->halves[half].block, &range, sizeof range, enumeration->status);
    }
    while (range.length) {
        ArcNumbers part = range;
        uint32_t following;
        int half = joint_half_of(joint, &part.start, &following);
        part.merge = (int16_t)joint->halves[half].merge;
        if (following + 1 < range.length) {
            part.length = following + 1;
            part.next = joint->arcs[!half].first.at;
        }
        mail_post(mail, joint->halves[half].block, &part, sizeof part, enumeration->status);
        range.start = half ? 0 : joint->arcs[0].length;
        range.number += part.length;
        range.length -= part.length;
    }
}

/* An edge's term in Pick's theorem. Their sum is small, so it is right modulo 2^64. */
static uint64_t marks_of_edge(Point from, Point to)
{
    return (uint64_t)(point_cross(from, to) + hull_lattice_points((Hull){(Point[]){from, to}, 2}) -
                      1);
}

static void number_corners(Enumeration *enumeration, FigurePart *leaf, ArcNumbers range)
{
    const Request *request = enumeration->tree->request;
    RowHeader *header =
        mail_add(&enumeration->rows.by_merge[range.top_merge], request_owner(request, range.first),
                 sizeof *header + range.length * sizeof(PixelCorner), enumeration->status);
    if (!header)
        return;
    *header = (RowHeader){range.first, false, range.number};
    PixelCorner *corners = (PixelCorner *)(header + 1);
    Hull hull = part_tree_corners(enumeration->tree, leaf->share);
    for (size_t i = 0, at = range.start; i < range.length; i++, at = hull_next(hull, at)) {
        Point next =
            i + 1 < range.length ? hull.corners[hull_next(hull, at)] : corner_point(range.next);
        corners[i] = corner_at(hull.corners[at]);
        leaf->marks += marks_of_edge(hull.corners[at], next);
    }
}

/* An empty range goes to every leaf, to tell it the figure's first pixel. */
static void take_range(Enumeration *enumeration, ArcNumbers range, PartAddress parent)
{
    FigurePart *part = part_tree_find(enumeration->tree, range.label, range.merge);
    enumeration->tree->shares.items[part->share].first = range.first;
    part->parent = parent;
    if (range.merge)
        split_range(enumeration, part, range);
    else if (range.length)
        number_corners(enumeration, part, range);
}

static bool needs_corners(const PartTree *tree, size_t share)
{
    return tree->request->needs & NEED_HULL &&
           tree->leaves->joined.items[share].piece.sums.pixels >= tree->request->options.min_pixels;
}

static void start_ranges(Enumeration *enumeration, size_t share)
{
    const PartTree *tree = enumeration->tree;
    const PartSummary *top = &tree->shares.items[share].top;
    IndexedCorner first = top->hull.sides[0][0];
    ArcNumbers range = {.label = part_tree_label(tree, share),
                        .first = tree->leaves->joined.items[share].piece.first,
                        .merge = (int16_t)top->address.merge,
                        .top_merge = (int16_t)top->address.merge,
                        .start = first.number,
                        .next = first.at};
    if (tree->request->needs & NEED_LABELS && !request_wants_connected(tree->request))
        take_range(enumeration, range, (PartAddress){0});
    range.length = top->hull.count;
    if (needs_corners(tree, share))
        take_range(enumeration, range, (PartAddress){0});
}

/* Lemma 7: each joint divides its ranges of numbers between its halves. */
static void hand_out_numbers(Enumeration *enumeration)
{
    const PartTree *tree = enumeration->tree;
    for (size_t i = 0; i < tree->shares.count && status_ok(enumeration->status); i++)
        if (tree->shares.items[i].has_top)
            start_ranges(enumeration, i);
    for (int merge = tree->last_merge; merge > 0; merge--) {
        Buffer mail = part_tree_deliver(tree, &enumeration->ranges, merge);
        for (Parcel *parcel = NULL; (parcel = mail_next(&mail, parcel));)
            take_range(enumeration, *(const ArcNumbers *)parcel_data(parcel),
                       (PartAddress){parcel->from, merge});
        array_free(&mail);
    }
}

static void add_up_marks(const PartTree *tree)
{
    TreeMail sums = {0};
    for (int merge = 1; merge <= tree->last_merge; merge++) {
        for (size_t i = 0; i < tree->parts.count; i++) {
            const FigurePart *part = &tree->parts.items[i];
            if (part->parent.merge == merge)
                mail_post(&sums.by_merge[merge], part->parent.block,
                          &(Keyed){part_tree_label(tree, part->share), part->marks}, sizeof(Keyed),
                          tree->topo->status);
        }
        Buffer mail = part_tree_deliver(tree, &sums, merge);
        for (Parcel *parcel = NULL; (parcel = mail_next(&mail, parcel));) {
            const Keyed *sum = parcel_data(parcel);
            part_tree_find(tree, sum->key, merge)->marks += sum->value;
        }
        array_free(&mail);
    }
}

/* Corollary 15: a figure is convex if its hull marks no pixel beyond its own. */
static void decide_convexity(const PartTree *tree)
{
    add_up_marks(tree);
    for (size_t i = 0; i < tree->shares.count && status_ok(tree->topo->status); i++) {
        const FigureShare *share = &tree->shares.items[i];
        if (!share->has_top)
            continue;
        const MappedPiece *figure = &tree->leaves->joined.items[i];
        uint64_t marked =
            part_tree_find(tree, figure->key, share->top.address.merge)->marks / 2 + 1;
        convexity_record(tree->request, piece_map_extras(tree->leaves, i, tree->request),
                         marked == (uint64_t)figure->piece.sums.pixels);
    }
}

static void post_sums(Enumeration *enumeration)
{
    const PartTree *tree = enumeration->tree;
    for (size_t i = 0; i < tree->shares.count; i++) {
        const FigureShare *share = &tree->shares.items[i];
        if (!share->has_top)
            continue;
        RowHeader header = {tree->leaves->joined.items[i].piece.first, true,
                            needs_corners(tree, i) ? share->top.hull.count : 0};
        part_tree_post_sums(tree, i, &enumeration->rows.by_merge[share->top.address.merge],
                            request_owner(tree->request, header.first), &header, sizeof header);
    }
}

/* A figure whose corners are not wanted keeps its box for a hull. */
static void take_sums(const Request *request, const RowHeader *header, PieceMap *figures)
{
    Status *status = &request->job->status;
    Piece piece = {0};
    PointArray corners = {0};
    const uint8_t *box = record_read((const uint8_t *)(header + 1), request, &piece);
    if (!header->number)
        record_read_hull(box, key_point(piece.first), &corners, status);
    else if ((corners.items = memory_new(header->number, sizeof(Point), status)))
        corners.count = header->number;
    piece.hull = hull_view(&corners);
    piece_map_add(figures, header->first, &piece, request);
    array_free(&corners);
}

static void take_corners(const RowHeader *header, size_t size, PieceMap *figures)
{
    const PixelCorner *corners = (const PixelCorner *)(header + 1);
    Point *hull = figures->joined.items[index_find(&figures->index, header->first)].points.items;
    for (size_t i = 0; i < (size - sizeof *header) / sizeof *corners; i++)
        hull[header->number + i] = corner_point(corners[i]);
}

static void take_rows(const Request *request, const Buffer *mail, PieceMap *figures)
{
    for (Parcel *parcel = NULL; (parcel = mail_next(mail, parcel));)
        if (((const RowHeader *)parcel_data(parcel))->has_sums)
            take_sums(request, parcel_data(parcel), figures);
    for (Parcel *parcel = NULL; job_ok(request->job) && (parcel = mail_next(mail, parcel));)
        if (!((const RowHeader *)parcel_data(parcel))->has_sums)
            take_corners(parcel_data(parcel), parcel->size, figures);
}

void number_and_deliver(PartTree *tree, PieceMap *figures)
{
    const Request *request = tree->request;
    Enumeration enumeration = {.tree = tree, .status = tree->topo->status};
    if (request->needs & (NEED_HULL | NEED_LABELS))
        hand_out_numbers(&enumeration);
    if (request->needs & NEED_VERDICT)
        decide_convexity(tree);
    post_sums(&enumeration);
    for (int merge = 0; merge <= tree->last_merge; merge++) {
        Buffer mail = part_tree_deliver(tree, &enumeration.rows, merge);
        take_rows(request, &mail, figures);
        array_free(&mail);
    }
}
