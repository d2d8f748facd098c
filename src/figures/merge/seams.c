/* Perimeter and Euler number are sums over windows of at most 2 x 2 pixels. The scan has counted
 * the windows inside each block. Those across a seam are counted here, by the block right of it or
 * below it, and belong to any piece of the figure. */
#include "figures/merge/seams.h"

#include "runs/run_pairs.h"

typedef struct {
    Store *store;
    ContactArray *contacts;
    Status *status;
    int band;
    Box block;
    const Border *border;
    int32_t reach;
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

/* The band of this rank that lies on that side of this one, where the dealing turns; or NULL. */
static const Border *own_band_beside(const Seams *seams, Direction side)
{
    const Request *request = seams->store->request;
    int band = seams->band + (side == SOUTH) - (side == NORTH);
    if (band == seams->band || band < 0 || band >= request->partition.bands)
        return NULL;
    Box other = partition_band(&request->partition, request->job->topo->block, band);
    bool adjoins =
        side == SOUTH ? other.top == seams->block.bottom : other.bottom == seams->block.top;
    return adjoins ? &seams->store->borders[band] : NULL;
}

/* Sends the line of this side over its seam, and receives that beyond the opposite side. */
static void pass_line(const Seams *seams, Direction side, const BorderLine *line, bool of_gaps,
                      BorderLine *received)
{
    Topology *topo = seams->store->request->job->topo;
    bool runs_backwards = seams->band % 2 && is_row(side);
    Buffer in = {0};
    topo_shift(topo, runs_backwards ? opposite(side) : side, line->items,
               line->count * sizeof *line->items, &in);
    const Border *own = status_ok(seams->status) ? own_band_beside(seams, opposite(side)) : NULL;
    if (own) {
        line = of_gaps ? &own->gaps[side] : &own->lines[side];
        in.count = 0;
        buffer_append(&in, line->items, line->count * sizeof *line->items, seams->status);
    }
    size_t count = status_ok(seams->status) ? in.count / sizeof *line->items : 0;
    array_free(received);
    *received = (BorderLine){(BorderRun *)in.items, count, count};
}

static int compare_to_stretch(const void *at, const void *stretch)
{
    const BorderRun *own = stretch;
    return (*(const int32_t *)at >= own->run.end) - (*(const int32_t *)at < own->run.start);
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
        array_push(row, ((BorderRun){{col, col + 1}, stretch->value, stretch->piece}),
                   seams->status);
}

/* Columns go first, so that rows can take along the pixels that a block touches by its corners. */
static void swap_lines(Seams *seams)
{
    const BorderLine *lines = seams->border->lines;
    pass_line(seams, EAST, &lines[EAST], false, &seams->beyond[WEST]);
    pass_line(seams, WEST, &lines[WEST], false, &seams->beyond[EAST]);
    for (Direction side = NORTH; side <= SOUTH; side++) {
        int32_t y = side == NORTH ? seams->block.top : seams->block.bottom - 1;
        BorderLine row = {0};
        add_corner_pixel(seams, &row, WEST, seams->block.left - 1, y);
        array_append(&row, lines[side].items, lines[side].count, seams->status);
        add_corner_pixel(seams, &row, EAST, seams->block.right, y);
        pass_line(seams, side, &row, false, &seams->beyond[opposite(side)]);
        array_free(&row);
    }
}

static Piece *cut_piece(const Seams *seams, const BorderRun *stretch)
{
    PieceMap *cut = &seams->store->cut;
    return &cut->joined.items[index_find(&cut->index, stretch->piece)].piece;
}

static void tell_accumulators(const Seams *seams, const BorderRun *own, SeamStretch stretch)
{
    const Request *request = seams->store->request;
    const PieceMap *cut = &seams->store->cut;
    for (size_t i = 0; i < request->accumulations.count; i++) {
        const Accumulation *use = &request->accumulations.items[i];
        if (use->kind->cross_seam)
            use->kind->cross_seam(
                use,
                piece_map_extras(cut, index_find(&cut->index, own->piece), request) + use->offset,
                &stretch);
    }
}

static void count_windows(Seams *seams, Direction side, const BorderRun *own, Run overlap)
{
    Sums *sums = &cut_piece(seams, own)->sums;
    sums->euler--;
    if (side == NORTH)
        sums->stacked += overlap.end - overlap.start;
    else
        sums->runs -= overlap.end - overlap.start;
    tell_accumulators(seams, own, (SeamStretch){seams->block, side, overlap, false});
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
    const BorderLine *line = &seams->border->lines[side];
    const BorderLine *beyond = &seams->beyond[side];
    for (RunPairs pair = run_pairs(RUN_SERIES(line), RUN_SERIES(beyond), seams->reach);
         run_pairs_next(&pair);) {
        const BorderRun *own = &line->items[pair.a];
        const BorderRun *other = &beyond->items[pair.b];
        if (other->value != own->value)
            continue;
        add_contact(seams, own->piece, other->piece);
        bool at_corner = is_row(side) && (other->run.start < seams->block.left ||
                                          other->run.start >= seams->block.right);
        if ((side == NORTH || side == WEST) && !at_corner)
            count_windows(seams, side, own, pair.overlap);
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
    const BorderRun *own = stretch_at(&seams->border->lines[NORTH], col);
    if (!own || !is_like(stretch_at(&seams->beyond[NORTH], side == WEST ? col - 1 : col + 1), own))
        return;
    bool above = is_like(stretch_at(&seams->beyond[NORTH], col), own);
    bool beside = is_like(stretch_at(&seams->beyond[side], block.top), own);
    cut_piece(seams, own)->sums.euler +=
        (above && beside && side == WEST) - (!above && !beside && seams->reach);
}

static void compare_with_gaps(Seams *seams, Direction side)
{
    BorderLine gaps = {0};
    pass_line(seams, opposite(side), &seams->border->gaps[opposite(side)], true, &gaps);
    const BorderLine *line = &seams->border->lines[side];
    for (RunPairs pair = run_pairs(RUN_SERIES(line), RUN_SERIES(&gaps), 0); run_pairs_next(&pair);)
        tell_accumulators(seams, &line->items[pair.a],
                          (SeamStretch){seams->block, side, pair.overlap, true});
    array_free(&gaps);
}

static void compare_band(Seams *seams)
{
    swap_lines(seams);
    for (Direction side = NORTH; side <= EAST; side++) {
        if (status_ok(seams->status))
            compare_side(seams, side);
        if (status_ok(seams->status) && !is_row(side))
            count_top_corner(seams, side);
        if (seams->store->request->needs & NEED_GAPS)
            compare_with_gaps(seams, side);
    }
    for (Direction side = NORTH; side <= EAST; side++)
        array_free(&seams->beyond[side]);
}

static void name_pieces(Border *border, const PieceIds *firsts)
{
    for (Direction side = NORTH; side <= EAST; side++)
        for (size_t i = 0; i < border->lines[side].count; i++) {
            BorderRun *run = &border->lines[side].items[i];
            run->piece = firsts->items[run->piece];
        }
}

void seams_compare(Store *store, ContactArray *contacts)
{
    static const Border no_border;
    const Request *request = store->request;
    const Partition *partition = &request->partition;
    Job *job = request->job;
    for (int band = 0; band < partition->bands && job_ok(job); band++)
        name_pieces(&store->borders[band], &store->piece_ids);
    for (int band = 0; band < partition->bands; band++)
        compare_band(&(Seams){.store = store,
                              .contacts = contacts,
                              .status = &job->status,
                              .band = band,
                              .block = partition_band(partition, job->topo->block, band),
                              .border = store->borders ? &store->borders[band] : &no_border,
                              .reach = request_reach(request)});
}
