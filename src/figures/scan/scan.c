/* Goes through a block row by row. A figure is finished as soon as a row passes without it, so only
 * two rows are ever held. */
#include "figures/scan/scan.h"

#include "base/cpu.h"
#include "figures/scan/scanner.h"
#include "image/reader.h"

enum { PROGRESS_ROWS = 256, RECENT_PLACES = 1 << 14, RECENT_MOST_ROWS = 256 };

/* Returns what its place is to say. */
static uint64_t keep_piece(Scanner *scanner, const Piece *piece, PieceId cut_id)
{
    Store *store = scanner->store;
    if (cut_id == PIECE_ID_NONE && request_wants_connected(scanner->request))
        return store_add(store, piece);
    if (cut_id == PIECE_ID_NONE) {
        piece_map_add(&store->loose.recent, piece->value, piece, scanner->request);
        return place_of(PLACE_JOINED, 0);
    }
    size_t index = store->cut.joined.count;
    store->piece_ids.items[cut_id] = piece->first;
    piece_map_add(&store->cut, piece->first, piece, scanner->request);
    return place_of(request_wants_connected(scanner->request) ? PLACE_CUT : PLACE_JOINED, index);
}

static void finish_figure(Scanner *scanner, Slot slot)
{
    OpenFigures *open = &scanner->open;
    const OpenFigure *figure = &open->figures[slot];
    Piece piece = {figure->first, figure->value, open_figure_sums(open, slot),
                   open->extras_size ? open_extras(open, slot) : NULL,
                   hull_tracker_close(&scanner->hulls, slot)};
    if (piece.hull.count)
        store_set_place(scanner->store, figure->place,
                        keep_piece(scanner, &piece, figure->piece_id));
    open_figures_release(open, slot);
}

/* Those that have no run in this row. */
static void finish_figures(Scanner *scanner)
{
    size_t count = scanner->passes.list_figures(&scanner->open, scanner->row.y - 1);
    if (request_wants_connected(scanner->request))
        count = scanner->passes.finish_small(scanner, count);
    for (size_t i = 0; i < count && status_ok(scanner->status); i++)
        finish_figure(scanner, scanner->open.listed[i]);
}

/* What the open figures need now and then, before a row. Sums age well before they must, so that
 * images of any size take the same steps. */
static void prepare_figures(Scanner *scanner, int32_t y)
{
    OpenFigures *open = &scanner->open;
    int64_t rows = ++scanner->recent_rows;
    if (rows > RECENT_MOST_ROWS || rows * box_width(scanner->band) > RECENT_MOST_PIXELS) {
        open_figures_age(open, scanner->passes.list_figures(open, y - 1));
        scanner->recent_rows = 1;
    }
    if (!scanner->above.count)
        hull_tracker_restart(&scanner->hulls, y);
    else if (hull_tracker_must_advance(&scanner->hulls, y))
        hull_tracker_advance(&scanner->hulls, scanner->passes.list_figures(open, y - 1));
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
            scanner->open.figures[place_number(place)].place = store->settled + kept;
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

/* One allocation, which the first array owns, holds them all. What they held is lost. */
static bool make_arrays(int32_t **const *arrays, size_t count, size_t *capacity, size_t runs,
                        Status *status)
{
    if (runs + SCAN_PADDING <= *capacity)
        return true;
    size_t length = 2 * runs + SCAN_PADDING;
    int32_t *memory = memory_new(count * length, sizeof *memory, status);
    if (!memory)
        return false;
    free(*arrays[0]);
    for (size_t i = 0; i < count; i++)
        *arrays[i] = memory + i * length;
    *capacity = length;
    return true;
}

/* Makes all the room that the row can need, so that labelling it cannot fail. */
static bool make_room(Scanner *scanner, size_t runs)
{
    Status *status = scanner->status;
    ScanRow *here = &scanner->here;
    Touches *touches = &scanner->touches;
    int32_t **const row[] = {&here->starts, &here->ends, &here->values[0], &here->values[1],
                             &here->slots};
    int32_t **const found[] = {&touches->least_slots, &touches->counts,   &touches->overlaps,
                               &touches->nearest,     &touches->new_runs, &touches->joining_runs};
    return make_arrays(row, COUNT_OF(row), &here->capacity, runs, status) &&
           make_arrays(found, COUNT_OF(found), &touches->capacity, runs, status) &&
           open_figures_reserve(&scanner->open, runs, status) && reserve_places(scanner, runs);
}

/* The sums that few jobs ask for have passes of their own, so that the others do not pay. */
static void accumulate(Scanner *scanner)
{
    const Request *request = scanner->request;
    const RunRow *row = &scanner->row;
    RunView runs = run_list_view(&scanner->runs_above);
    RunRow above = {row->y - 1,
                    runs.count,
                    runs.runs,
                    runs.values,
                    scanner->gaps_above.count,
                    scanner->gaps_above.items};
    Slot *slots = scanner->above.slots;
    for (size_t i = 0; i < above.count; i++)
        slots[i] = scanner->open.parents[slots[i]];
    ScannedRows rows = {{above, (uint32_t *)slots},
                        {*row, (uint32_t *)scanner->here.slots},
                        scanner->touches.overlaps,
                        .stride = request->extras_size};
    for (size_t i = 0; i < request->accumulations.count; i++) {
        const Accumulation *use = &request->accumulations.items[i];
        rows.sums = scanner->open.extras + use->offset;
        if (use->kind->add_row)
            use->kind->add_row(use, &rows);
    }
    run_list_clear(&scanner->runs_above);
    run_list_append(&scanner->runs_above, (RunView){row->runs, row->values, row->count},
                    scanner->status);
    scanner->gaps_above.count = 0;
    array_append(&scanner->gaps_above, row->gaps, row->gap_count, scanner->status);
}

static void scan_row(Scanner *scanner, const RunRow *row)
{
    scanner->row = *row;
    prepare_figures(scanner, row->y);
    if (!status_ok(scanner->status) || !make_room(scanner, row->count))
        return;
    scanner->passes.label_row(scanner);
    if (scanner->request->extras_size)
        accumulate(scanner);
    scanner_note_border(scanner);
    if (scanner->above.count)
        finish_figures(scanner);
    if (scanner->store->loose.recent.joined.count > scanner->most_values)
        value_parts_end_stripe(&scanner->store->loose, row->y, scanner->request);
    ScanRow done = scanner->above;
    scanner->above = scanner->here;
    scanner->here = done;
}

static RowPasses choose_passes(mathull_vector vector)
{
#ifdef CPU_X86
    if (vector >= MATHULL_VECTOR_AVX2)
        return vector == MATHULL_VECTOR_AVX512 ? row_passes_avx512() : row_passes_avx2();
#endif
    (void)vector;
    return row_passes_portable();
}

static void scanner_open(Scanner *scanner, Store *store)
{
    const Request *request = store->request;
    Job *job = request->job;
    *scanner =
        (Scanner){store,
                  &job->status,
                  request,
                  .needs = request->needs & ~(request_wants_connected(request) ? 0 : NEED_LABELS),
                  .reach = request_reach(request),
                  .value_words = !request_tells_values(request)           ? 0
                                 : sample_bytes(request->image->type) > 4 ? 2
                                                                          : 1,
                  .most_values = request->options.method == MATHULL_FIGURES_MERGE
                                     ? value_parts_at_once(request)
                                     : SIZE_MAX,
                  .passes = choose_passes(job->vector),
                  .open = {.extras_size = request->extras_size}};
    hull_tracker_open(&scanner->hulls, &scanner->open, request->needs & NEED_HULL, &job->status);
}

static void scanner_free(Scanner *scanner)
{
    free(scanner->above.starts);
    free(scanner->here.starts);
    free(scanner->touches.least_slots);
    free(scanner->open.memory);
    hull_tracker_free(&scanner->hulls);
    run_list_free(&scanner->runs_above);
    array_free(&scanner->gaps_above);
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
    Scanner scanner;
    scanner_open(&scanner, store);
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
