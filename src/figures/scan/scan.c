/* Goes through a block row by row. A figure is finished as soon as a row passes without it, so only
 * two rows are ever held. */
#include "figures/scan/scan.h"

#include "figures/scan/scanner.h"
#include "image/reader.h"

enum { PROGRESS_ROWS = 256, RECENT_PLACES = 1 << 14 };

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

/* Returns what its place is to say. */
static uint64_t keep_piece(Scanner *scanner, const Piece *piece, PieceId cut_id)
{
    Store *store = scanner->store;
    if (cut_id == PIECE_ID_NONE && request_wants_connected(scanner->request))
        return store_add(store, piece);
    if (cut_id == PIECE_ID_NONE) {
        piece_map_add(&store->loose, piece->value, piece, scanner->request);
        return place_of(PLACE_JOINED, 0);
    }
    size_t index = store->cut.joined.count;
    store->piece_ids.items[cut_id] = piece->first;
    piece_map_add(&store->cut, piece->first, piece, scanner->request);
    return place_of(request_wants_connected(scanner->request) ? PLACE_CUT : PLACE_JOINED, index);
}

static void finish_figure(Scanner *scanner, Slot slot)
{
    OpenFigure *figure = &scanner->open.items[slot];
    Piece *piece = &scanner->finished;
    piece->hull = close_hull(scanner, figure);
    if (!piece->hull.count)
        return;
    piece->first = figure->first;
    piece->value = figure->value;
    piece->sums = figure->sums;
    if (scanner->request->extras_size)
        piece->extras = scanner_extras(scanner, slot);
    store_set_place(scanner->store, figure->place, keep_piece(scanner, piece, figure->piece_id));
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

/* Memory is to follow the figures, not their pieces: those that were taken in lose their places,
 * and small figures in a row share one. */
static void close_gaps(Scanner *scanner)
{
    Store *store = scanner->store;
    uint64_t *places = store->recent.items;
    size_t kept = 0;
    for (size_t i = 0; i < store->recent.count; i++) {
        uint64_t place = places[kept] = places[i];
        PlaceKind kind = place_kind(place);
        if (kind == PLACE_OPEN)
            scanner->open.items[place_number(place)].place = store->settled + kept;
        if (kind == PLACE_SMALL && kept && place_kind(places[kept - 1]) == PLACE_SMALL)
            places[kept - 1] += place_number(place);
        else
            kept += kind != PLACE_JOINED;
    }
    store->recent.count = kept;
}

/* A second reading meets the same pieces in the same order, and finds them by their places. */
static void settle_places(Scanner *scanner)
{
    if (!(scanner->needs & NEED_LABELS))
        close_gaps(scanner);
    store_settle(scanner->store);
}

/* Places are settled only when most of them are no longer open. */
static bool reserve_places(Scanner *scanner, size_t count)
{
    if (scanner->store->recent.count > RECENT_PLACES + 4 * scanner->open.count)
        settle_places(scanner);
    return array_reserve(&scanner->store->recent, count, scanner->status);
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
           array_reserve(&scanner->extras, scanner->open.capacity * scanner->request->extras_size,
                         status);
}

static SlottedRow slotted(const ScanRow *row, int32_t y)
{
    return (SlottedRow){{y, row->runs.count, row->runs.items,
                         row->values.count ? row->values.items : NULL, row->gaps.count,
                         row->gaps.items},
                        row->slots.items};
}

/* The sums that few jobs ask for have passes of their own, so that the others do not pay. */
static void accumulate(Scanner *scanner)
{
    const Request *request = scanner->request;
    Slot *above = scanner->above.slots.items;
    for (size_t i = 0; i < scanner->above.runs.count; i++)
        above[i] = scanner_find(scanner->open.items, above[i]);
    ScannedRows rows = {slotted(&scanner->above, scanner->y - 1),
                        slotted(&scanner->here, scanner->y), .stride = request->extras_size};
    for (size_t i = 0; i < request->accumulations.count; i++) {
        const Accumulation *use = &request->accumulations.items[i];
        rows.sums = scanner->extras.items + use->offset;
        if (use->kind->add_row)
            use->kind->add_row(use, &rows);
    }
}

static void scan_row(Scanner *scanner, const RunRow *row)
{
    if (!begin_row(scanner, row))
        return;
    scanner_label_row(scanner);
    if (scanner->request->extras_size)
        accumulate(scanner);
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

static void scan_band(Scanner *scanner, RunReader *reader)
{
    const Request *request = scanner->request;
    Store *store = scanner->store;
    Box band = scanner->band =
        partition_band(&request->partition, request->job->topo->block, store->band);
    scanner->border = &store->borders[store->band];
    find_seams(scanner->border, band, request->image);
    run_reader_start(reader, band);
    scan_row(scanner, &(RunRow){.y = band.top - 1});
    for (const RunRow *row; (row = run_reader_next(reader));) {
        scan_row(scanner, row);
        if (row->y % PROGRESS_ROWS == 0)
            job_progress(request->job, "scan",
                         (store->band + (double)(row->y - band.top) / box_height(band)) /
                             request->partition.bands);
    }
    if (job_ok(request->job))
        scan_row(scanner, &(RunRow){.y = band.bottom});
}

void figures_scan(Store *store)
{
    const Request *request = store->request;
    Job *job = request->job;
    counters_phase(&job->counters, "scan");
    Scanner scanner = {.store = store,
                       .status = &job->status,
                       .request = request,
                       .needs =
                           request->needs & ~(request_wants_connected(request) ? 0 : NEED_LABELS)};
    RunReader *reader = run_reader_open(job, request->image, &request->selection,
                                        (request_tells_values(request) ? READ_VALUES : 0) |
                                            (request->needs & NEED_GAPS ? READ_GAPS : 0));
    for (store->band = 0; store->band < request->partition.bands && job_ok(job); store->band++)
        scan_band(&scanner, reader);
    run_reader_close(&reader);
    if (job_ok(job)) {
        settle_places(&scanner);
        piece_ids_settle(&store->piece_ids);
    }
    scanner_free(&scanner);
}
