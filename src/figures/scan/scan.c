/* Goes through a block row by row. A figure is finished as soon as a row passes without it, so only
 * two rows are ever held. */
#include "figures/scan/scan.h"

#include "base/cpu.h"
#include "figures/scan/scanner.h"
#include "image/reader.h"

enum { PROGRESS_ROWS = 256, RECENT_PLACES = 1 << 14 };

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
    OpenFigure *figure = &scanner->open.items[slot];
    Piece piece = {figure->first, figure->value, figure->sums,
                   .extras = scanner->request->extras_size ? scanner_extras(scanner, slot) : NULL};
    HullKey small;
    if (figure->piece_id == PIECE_ID_NONE && request_wants_connected(scanner->request) &&
        open_figure_small_hull(&scanner->hulls, figure, &small)) {
        store_set_place(scanner->store, figure->place,
                        store_add_small(scanner->store, &piece, small));
        return;
    }
    piece.hull = open_figure_close_hull(&scanner->hulls, figure);
    if (piece.hull.count)
        store_set_place(scanner->store, figure->place,
                        keep_piece(scanner, &piece, figure->piece_id));
}

/* A figure that has no run in this row is finished, or was taken in. */
static void finish_figures(Scanner *scanner)
{
    const OpenFigure *open = scanner->open.items;
    const Slot *parents = scanner->parents.items;
    const SlotArray living = scanner->living;
    Slot *finished = scanner->chosen.items;
    Slot *unused = scanner->unused.items + scanner->unused.count;
    int32_t y = scanner->row.y;
    size_t count = 0;
    size_t kept = 0;
    for (size_t i = 0; i < living.count; i++) {
        Slot slot = unused[i - kept] = finished[count] = living.items[kept] = living.items[i];
        bool lives = open[slot].row == y;
        kept += lives;
        count += !lives & (parents[slot] == slot);
    }
    scanner->unused.count += living.count - kept;
    scanner->living.count = kept;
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

/* One allocation, which the first array owns, holds them all. What they held is lost. */
static bool make_arrays(int32_t **const *arrays, size_t count, size_t *capacity, size_t runs,
                        Status *status)
{
    if (runs + 2 * SCAN_MOST_LANES <= *capacity)
        return true;
    size_t length = 2 * runs + 4 * SCAN_MOST_LANES;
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
    int32_t **const found[] = {&touches->least_slots, &touches->counts, &touches->overlaps,
                               &touches->nearest, &touches->marks};
    size_t figures = scanner->living.count + runs;
    scanner->chosen.count = 0;
    return make_arrays(row, COUNT_OF(row), &here->capacity, runs, status) &&
           make_arrays(found, COUNT_OF(found), &touches->capacity, runs, status) &&
           array_reserve(&scanner->open, runs, status) &&
           array_reserve(&scanner->parents, scanner->open.capacity, status) &&
           array_reserve(&scanner->living, runs, status) &&
           array_reserve(&scanner->chosen, figures, status) &&
           array_reserve(&scanner->unused, figures, status) && reserve_places(scanner, runs) &&
           array_reserve(&scanner->extras, scanner->open.capacity * scanner->request->extras_size,
                         status);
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
    Slot *slots = (Slot *)scanner->above.slots;
    for (size_t i = 0; i < above.count; i++)
        slots[i] = scanner->parents.items[slots[i]];
    ScannedRows rows = {{above, slots},
                        {*row, (Slot *)scanner->here.slots},
                        scanner->touches.overlaps,
                        .stride = request->extras_size};
    for (size_t i = 0; i < request->accumulations.count; i++) {
        const Accumulation *use = &request->accumulations.items[i];
        rows.sums = scanner->extras.items + use->offset;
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
    hull_tracker_advance(&scanner->hulls, row->y, scanner->open.items, &scanner->living);
    if (!status_ok(scanner->status) || !make_room(scanner, row->count))
        return;
    scanner->label_row(scanner);
    if (scanner->request->extras_size)
        accumulate(scanner);
    scanner_note_border(scanner);
    finish_figures(scanner);
    if (scanner->store->loose.recent.joined.count > scanner->most_values)
        value_parts_end_stripe(&scanner->store->loose, row->y, scanner->request);
    ScanRow done = scanner->above;
    scanner->above = scanner->here;
    scanner->here = done;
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
                  .label_row = label_row_portable};
#ifdef CPU_X86
    if (job->vector >= MATHULL_VECTOR_AVX2)
        scanner->label_row = label_row_avx2;
#endif
    hull_tracker_open(&scanner->hulls, request->needs & NEED_HULL, &job->status);
    array_push(&scanner->open, (OpenFigure){0}, &job->status); /* slot 0 stands for none */
    array_push(&scanner->parents, 0, &job->status);
}

static void scanner_free(Scanner *scanner)
{
    free(scanner->above.starts);
    free(scanner->here.starts);
    free(scanner->touches.least_slots);
    array_free(&scanner->open);
    array_free(&scanner->parents);
    array_free(&scanner->living);
    array_free(&scanner->unused);
    array_free(&scanner->chosen);
    hull_tracker_free(&scanner->hulls);
    array_free(&scanner->extras);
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
