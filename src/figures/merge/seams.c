/* Perimeter and Euler number are sums over windows of at most 2 x 2 pixels. The scan has counted
 * the windows inside each block. Those across a seam are counted here, by the block right of it or
 * below it, and belong to any piece of the figure. */
#include "figures/merge/seams.h"

#include "figures/core/row_sizes.h"

typedef struct {
    Store *store;
    ContactArray *contacts;
    Status *status;
    Box block;
    int32_t reach;
    RowSizes row_sizes;
    BorderLine beyond[4]; /* the neighbours' lines. Rows reach one pixel further at either end. */
} Seams;

static bool is_row(Direction side)
{
    return side == NORTH || side == SOUTH;
}

static Direction opposite(Direction side)
{
    return (Direction)(side ^ 1);
}

/* Sends the line of this side over its seam, and receives that beyond the opposite side. */
static void pass_line(Topology *topo, Direction side, const BorderLine *line, BorderLine *received)
{
    Buffer in = {0};
    topo_shift(topo, side, line->items, line->count * sizeof *line->items, &in);
    size_t count = status_ok(topo->status) ? in.count / sizeof *line->items : 0;
    array_free(received);
    *received = (BorderLine){(BorderRun *)in.items, count, count};
}

static int compare_to_stretch(const void *at, const void *stretch)
{
    const BorderRun *own = stretch;
    return (*(const int32_t *)at >= own->end) - (*(const int32_t *)at < own->start);
}

/* Or NULL. */
static const BorderRun *stretch_at(const BorderLine *line, int32_t at)
{
    return line->count
               ? bsearch(&at, line->items, line->count, sizeof *line->items, compare_to_stretch)
               : NULL;
}

static void add_corner_pixel(Seams *seams, BorderLine *row, Direction side, int32_t col, int32_t y)
{
    const BorderRun *stretch = stretch_at(&seams->beyond[side], y);
    if (stretch)
        array_push(row, ((BorderRun){col, col + 1, stretch->value, stretch->piece}), seams->status);
}

/* Columns go first, so that rows can take along the pixels that a block touches by its corners. */
static void swap_lines(Seams *seams)
{
    Topology *topo = seams->store->request->job->topo;
    const BorderLine *lines = seams->store->border.lines;
    pass_line(topo, EAST, &lines[EAST], &seams->beyond[WEST]);
    pass_line(topo, WEST, &lines[WEST], &seams->beyond[EAST]);
    for (Direction side = NORTH; side <= SOUTH; side++) {
        int32_t y = side == NORTH ? seams->block.top : seams->block.bottom - 1;
        BorderLine row = {0};
        add_corner_pixel(seams, &row, WEST, seams->block.left - 1, y);
        array_append(&row, lines[side].items, lines[side].count, seams->status);
        add_corner_pixel(seams, &row, EAST, seams->block.right, y);
        pass_line(topo, side, &row, &seams->beyond[opposite(side)]);
        array_free(&row);
    }
}

static Piece *cut_piece(const Seams *seams, const BorderRun *stretch)
{
    PieceMap *cut = &seams->store->cut;
    return &cut->joined.items[index_find(&cut->index, stretch->piece)].piece;
}

static void count_windows(Seams *seams, Direction side, const BorderRun *own,
                          const BorderRun *other)
{
    Piece *piece = cut_piece(seams, own);
    int32_t start = MAX(own->start, other->start);
    int32_t end = MIN(own->end, other->end);
    piece->sums.euler--;
    if (side == NORTH) {
        piece->sums.stacked += end - start;
        piece->extras.weighed.perimeter -=
            (Int128)2 * (end - start) * row_size_at(&seams->row_sizes, seams->block.top).top_edge;
        return;
    }
    piece->sums.runs -= end - start;
    for (int32_t y = start; y < end && seams->row_sizes.georef; y++)
        piece->extras.weighed.perimeter -= (Int128)2 * row_size_at(&seams->row_sizes, y).side_edge;
}

static void add_contact(Seams *seams, uint64_t piece, uint64_t other)
{
    ContactArray *contacts = seams->contacts;
    const Contact *last = contacts->count ? &contacts->items[contacts->count - 1] : NULL;
    if (!last || last->piece != piece || last->other != other)
        array_push(contacts, ((Contact){piece, other, piece}), seams->status);
}

static void compare_side(Seams *seams, Direction side)
{
    const BorderLine *line = &seams->store->border.lines[side];
    const BorderLine *beyond = &seams->beyond[side];
    for (size_t i = 0, nearest = 0; i < line->count; i++) {
        const BorderRun *own = &line->items[i];
        while (nearest < beyond->count && beyond->items[nearest].end + seams->reach <= own->start)
            nearest++;
        for (size_t k = nearest;
             k < beyond->count && beyond->items[k].start < own->end + seams->reach; k++) {
            const BorderRun *other = &beyond->items[k];
            if (other->value != own->value)
                continue;
            add_contact(seams, own->piece, other->piece);
            bool at_corner = is_row(side) && (other->start < seams->block.left ||
                                              other->start >= seams->block.right);
            if ((side == NORTH || side == WEST) && !at_corner)
                count_windows(seams, side, own, other);
        }
    }
}

static bool is_like(const BorderRun *stretch, const BorderRun *own)
{
    return stretch && stretch->value == own->value;
}

/* The window where four blocks meet adds 1 if it is full, and -1 if it holds a diagonal alone. */
static void count_top_corner(Seams *seams, Direction side)
{
    Box block = seams->block;
    int32_t col = side == WEST ? block.left : block.right - 1;
    const BorderRun *own = stretch_at(&seams->store->border.lines[NORTH], col);
    if (!own || !is_like(stretch_at(&seams->beyond[NORTH], side == WEST ? col - 1 : col + 1), own))
        return;
    bool above = is_like(stretch_at(&seams->beyond[NORTH], col), own);
    bool beside = is_like(stretch_at(&seams->beyond[side], block.top), own);
    cut_piece(seams, own)->sums.euler +=
        (above && beside && side == WEST) - (!above && !beside && seams->reach);
}

static void mark_beside_gaps(Seams *seams, Direction side)
{
    const Border *border = &seams->store->border;
    BorderLine gaps = {0};
    pass_line(seams->store->request->job->topo, opposite(side), &border->gaps[opposite(side)],
              &gaps);
    const BorderLine *line = &border->lines[side];
    for (size_t i = 0, k = 0; i < line->count && k < gaps.count;) {
        const BorderRun *own = &line->items[i];
        if (gaps.items[k].end <= own->start) {
            k++;
        } else {
            cut_piece(seams, own)->extras.touches_nodata |= gaps.items[k].start < own->end;
            i++;
        }
    }
    array_free(&gaps);
}

void seams_compare(Store *store, ContactArray *contacts)
{
    const Request *request = store->request;
    Seams seams = {.store = store,
                   .contacts = contacts,
                   .status = &request->job->status,
                   .block = request->partition.block,
                   .reach = request_reach(request),
                   .row_sizes = row_sizes_of(request)};
    for (Direction side = NORTH; side <= EAST && status_ok(seams.status); side++)
        for (size_t i = 0; i < store->border.lines[side].count; i++) {
            BorderRun *stretch = &store->border.lines[side].items[i];
            stretch->piece = store->piece_ids.items[stretch->piece];
        }
    swap_lines(&seams);
    for (Direction side = NORTH; side <= EAST; side++) {
        if (status_ok(seams.status))
            compare_side(&seams, side);
        if (status_ok(seams.status) && !is_row(side))
            count_top_corner(&seams, side);
        if (request->needs & NEED_NODATA)
            mark_beside_gaps(&seams, side);
    }
    for (Direction side = NORTH; side <= EAST; side++)
        array_free(&seams.beyond[side]);
}
