/* Goes through a block row by row. A figure is finished as soon as a row passes without it, so only
 * two rows are ever held. */
#include "figures/scan/scanner.h"
#include "image/reader.h"

enum { PROGRESS_ROWS = 256, NEW_PLACES = 1 << 14, MANY_PLACES = 1 << 21 };

static inline void extend_sides(ChainStore *chains, OpenFigure *figure, int32_t y)
{
    figure->sides[0] = chain_push(chains, figure->sides[0], figure->left, y);
    figure->sides[1] = chain_push(chains, figure->sides[1], -figure->right, y);
}

static void extend_hulls(Scanner *scanner)
{
    const SlotArray figures = scanner->here.figures;
    OpenFigure *open = scanner->open.items;
    ChainStore chains = scanner->chains; /* a copy stays in registers */
    int32_t y = scanner->y;
    for (size_t i = 0; i < figures.count; i++) {
        OpenFigure *figure = &open[figures.items[i]];
        extend_sides(&chains, figure, y);
        figure->left = INT32_MAX;
        figure->right = 0;
    }
    scanner->chains = chains;
}

/* Without NEED_HULL the sides are those of the box. */
static Hull close_hull(Scanner *scanner, OpenFigure *figure)
{
    if (!(scanner->needs & NEED_HULL)) {
        if (key_row(figure->first) < figure->row)
            extend_sides(&scanner->chains, figure, key_row(figure->first));
        extend_sides(&scanner->chains, figure, figure->row);
    }
    return chain_close(&scanner->chains, figure->sides[0], figure->sides[1], &scanner->corners,
                       scanner->status);
}

static void finish_figure(Scanner *scanner, Slot slot)
{
    Store *store = scanner->store;
    OpenFigure *figure = &scanner->open.items[slot];
    Piece *piece = &scanner->finished;
    piece->hull = close_hull(scanner, figure);
    if (!piece->hull.count)
        return;
    piece->first = figure->first;
    piece->value = figure->value;
    piece->sums = figure->sums;
    if (scanner->needs & NEED_EXTRAS)
        piece->extras = scanner->extras.items[slot];
    if (figure->piece_id != PIECE_ID_NONE)
        store->piece_ids.items[figure->piece_id] = piece->first;
    if (figure->is_cut) {
        store->order.items[figure->place].value = PLACE_CUT;
        piece_map_add(&store->cut, piece->first, piece, scanner->status);
    } else if (request_wants_connected(store->request)) {
        store_fill(store, figure->place, piece);
    } else {
        store->order.items[figure->place].value = PLACE_GIVEN_UP;
        piece_map_add(&store->loose, piece->value, piece, scanner->status);
    }
}

/* A figure of the row above that has no run in this one is finished, or was taken in. */
static void finish_figures(Scanner *scanner)
{
    const SlotArray figures = scanner->above.figures;
    const OpenFigure *open = scanner->open.items;
    Slot *finished = scanner->chosen.items;
    Slot *unused = scanner->unused.items + scanner->unused.count;
    size_t count = 0;
    for (size_t i = 0; i < figures.count; i++) {
        Slot slot = *unused = finished[count] = figures.items[i];
        bool is_over = open[slot].row != scanner->y;
        unused += is_over;
        count += is_over & (open[slot].parent == slot);
    }
    scanner->unused.count = (size_t)(unused - scanner->unused.items);
    for (size_t i = 0; i < count && status_ok(scanner->status); i++)
        finish_figure(scanner, finished[i]);
}

static void close_gaps(Scanner *scanner, size_t from)
{
    Keyed *places = scanner->store->order.items;
    size_t count = scanner->store->order.count;
    size_t kept = from;
    for (size_t i = from; i < count; i++) {
        uint64_t value = places[i].value;
        places[kept] = places[i];
        if (value - PLACE_OPEN <= UINT32_MAX)
            scanner->open.items[(Slot)value].place = kept;
        kept += value != PLACE_GIVEN_UP;
    }
    scanner->store->order.count = scanner->tidy_places = kept;
}

/* Memory is to follow the figures, not their pieces. Most places are given up soon, so the newest
 * are tidied while they are in the cache, and all only when there are twice as many. */
static bool reserve_places(Scanner *scanner, size_t count)
{
    KeyedArray *order = &scanner->store->order;
    if (order->count - scanner->tidy_places > NEW_PLACES) {
        bool all = order->count > MAX(2 * scanner->places_after_all, MANY_PLACES);
        close_gaps(scanner, all ? 0 : scanner->tidy_places);
        if (all)
            scanner->places_after_all = order->count;
    }
    return array_reserve(order, count, scanner->status);
}

/* Makes all the room that the row can need, so that labelling it cannot fail. */
static bool begin_row(Scanner *scanner, const RunRow *row)
{
    Status *status = scanner->status;
    ScanRow *here = &scanner->here;
    size_t count = row->count;
    size_t above = scanner->above.figures.count;
    scanner->y = row->y;
    here->runs.count = here->values.count = here->figures.count = here->gaps.count = 0;
    if (!array_reserve(&here->runs, count + 2, status) ||
        !array_reserve(&here->values, count + 2, status) ||
        !array_append(&here->runs, row->runs, count, status))
        return false;
    for (size_t i = count; i < count + 2; i++) {
        here->runs.items[i] = (Run){INT32_MAX - 1, INT32_MAX - 1};
        here->values.items[i] = 0;
    }
    return (!row->values || array_append(&here->values, row->values, count, status)) &&
           array_append(&here->gaps, row->gaps, row->gap_count, status) &&
           array_reserve(&here->slots, count, status) &&
           array_reserve(&here->figures, count, status) &&
           array_reserve(&scanner->touches, 4 * (count + scanner->above.runs.count), status) &&
           array_reserve(&scanner->chosen, MAX(count, above), status) &&
           array_reserve(&scanner->open, count, status) &&
           array_reserve(&scanner->unused, above, status) && reserve_places(scanner, count) &&
           chain_store_reserve(&scanner->chains, 2 * count + 4, status) &&
           (!(scanner->needs & NEED_EXTRAS) ||
            array_reserve(&scanner->extras, scanner->open.capacity, status)) &&
           (!(scanner->needs & NEED_LABELS) ||
            array_reserve(&scanner->store->piece_ids, count, status));
}

static void scan_row(Scanner *scanner, const RunRow *row)
{
    if (!begin_row(scanner, row))
        return;
    scanner_label_row(scanner);
    if (scanner->needs & NEED_EXTRAS)
        scanner_add_extras(scanner);
    scanner_note_border(scanner);
    if (scanner->needs & NEED_HULL)
        extend_hulls(scanner);
    finish_figures(scanner);
    ScanRow done = scanner->above;
    scanner->above = scanner->here;
    scanner->here = done;
}

static void scan_row_free(ScanRow *row)
{
    array_free(&row->runs);
    array_free(&row->values);
    array_free(&row->slots);
    array_free(&row->figures);
    array_free(&row->gaps);
}

static void scanner_free(Scanner *scanner)
{
    scan_row_free(&scanner->above);
    scan_row_free(&scanner->here);
    array_free(&scanner->touches);
    array_free(&scanner->chosen);
    array_free(&scanner->open);
    array_free(&scanner->unused);
    array_free(&scanner->chains.corners);
    array_free(&scanner->corners);
    array_free(&scanner->extras);
}

static void find_seams(Border *border, Box block, const Image *image)
{
    bool has_pixels = !box_is_empty(block);
    border->is_seam[NORTH] = has_pixels && block.top > 0;
    border->is_seam[SOUTH] = has_pixels && block.bottom < image->height;
    border->is_seam[WEST] = has_pixels && block.left > 0;
    border->is_seam[EAST] = has_pixels && block.right < image->width;
}

/* Pages that are never touched cost nothing, while moving an array that grows does. */
static void expect_figures(Store *store, Box block)
{
    enum { PIXELS_OF_A_FIGURE = 16, BYTES_OF_A_RECORD = 24 };
    size_t figures = (size_t)MIN(box_area(block) / PIXELS_OF_A_FIGURE, MANY_PLACES);
    array_reserve(&store->order, figures, &store->request->job->status);
    array_reserve(&store->records, figures * BYTES_OF_A_RECORD, &store->request->job->status);
}

void figures_scan(Store *store, const Request *request)
{
    Job *job = request->job;
    Box block = request->partition.block;
    counters_phase(&job->counters, "scan");
    *store = (Store){.request = request};
    find_seams(&store->border, block, request->image);
    expect_figures(store, block);
    Scanner scanner = {.store = store,
                       .status = &job->status,
                       .needs =
                           request->needs & ~(request_wants_connected(request) ? 0 : NEED_LABELS),
                       .row_sizes = row_sizes_of(request)};
    RunReader *reader = run_reader_open(job, request->image, &request->selection,
                                        (request_tells_values(request) ? READ_VALUES : 0) |
                                            (request->needs & NEED_NODATA ? READ_GAPS : 0));
    run_reader_start(reader, block);
    scan_row(&scanner, &(RunRow){.y = block.top - 1});
    for (const RunRow *row; (row = run_reader_next(reader));) {
        scan_row(&scanner, row);
        if (row->y % PROGRESS_ROWS == 0)
            job_progress(job, "scan", (double)(row->y - block.top) / box_height(block));
    }
    if (job_ok(job))
        scan_row(&scanner, &(RunRow){.y = block.bottom});
    run_reader_close(&reader);
    scanner_free(&scanner);
    if (job_ok(job))
        piece_ids_settle(&store->piece_ids);
}
