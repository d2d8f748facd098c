/* Goes through a block row by row. A figure is finished as soon as a row passes without it, so only
 * two rows are ever held. */
#include "figures/scanner.h"
#include "raster/reader.h"

enum { PROGRESS_ROWS = 256 };

static inline void extend_sides(Scanner *scanner, OpenFigure *figure, int32_t y)
{
    figure->sides[0] = chain_push(&scanner->chains, figure->sides[0], figure->left, y);
    figure->sides[1] = chain_push(&scanner->chains, figure->sides[1], -figure->right, y);
}

static void extend_hulls(Scanner *scanner)
{
    const SlotArray figures = scanner->here.figures;
    for (size_t i = 0; i < figures.count; i++) {
        OpenFigure *figure = &scanner->open.items[figures.items[i]];
        extend_sides(scanner, figure, scanner->y);
        figure->left = INT32_MAX;
        figure->right = 0;
    }
}

/* Without NEED_HULL the sides are those of the box. */
static bool close_hull(Scanner *scanner, OpenFigure *figure)
{
    if (!(scanner->needs & NEED_HULL)) {
        if (key_row(figure->first) < figure->row)
            extend_sides(scanner, figure, key_row(figure->first));
        extend_sides(scanner, figure, figure->row);
    }
    return chain_close(&scanner->chains, figure->sides[0], figure->sides[1], &scanner->corners,
                       scanner->status);
}

static void finish_figure(Scanner *scanner, Slot slot)
{
    Census *census = scanner->census;
    OpenFigure *figure = &scanner->open.items[slot];
    if (!close_hull(scanner, figure))
        return;
    Piece *piece = &scanner->finished;
    piece->first = figure->first;
    piece->value = figure->value;
    piece->sums = figure->sums;
    piece->hull = hull_view(&scanner->corners);
    if (scanner->needs & NEED_EXTRAS)
        piece->extras = scanner->extras.items[slot];
    if (figure->ticket != TICKET_NONE)
        census->tickets.items[figure->ticket] = piece->first;
    if (figure->is_cut) {
        census->order.items[figure->place].value = PLACE_CUT;
        pool_add(&census->cut, piece->first, piece, scanner->status);
    } else if (survey_wants_connected(census->survey)) {
        census_fill(census, figure->place, piece);
    } else {
        census->order.items[figure->place].value = PLACE_GIVEN_UP;
        pool_add(&census->loose, piece->value, piece, scanner->status);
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

/* Closes the gaps before growing, so that memory follows the figures and not their pieces. */
static bool reserve_places(Scanner *scanner, size_t count)
{
    KeyedArray *order = &scanner->census->order;
    if (array_has_room(order, count))
        return true;
    size_t kept = 0;
    for (size_t i = 0; i < order->count; i++) {
        Keyed place = order->items[kept] = order->items[i];
        if (place.value - PLACE_OPEN <= UINT32_MAX)
            scanner->open.items[(Slot)place.value].place = kept;
        kept += place.value != PLACE_GIVEN_UP;
    }
    order->count = kept;
    return array_reserve(order, count + kept / 2, scanner->status);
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
    if (!array_reserve(&here->runs, count + 1, status) ||
        !array_append(&here->runs, row->runs, count, status))
        return false;
    here->runs.items[count] = (Run){INT32_MAX - 1, INT32_MAX - 1};
    return (!row->values || array_append(&here->values, row->values, count, status)) &&
           array_append(&here->gaps, row->gaps, row->gap_count, status) &&
           array_reserve(&here->slots, count, status) &&
           array_reserve(&here->figures, count, status) &&
           array_reserve(&scanner->touches, 2 * (count + scanner->above.runs.count), status) &&
           array_reserve(&scanner->chosen, MAX(count, above), status) &&
           array_reserve(&scanner->open, count, status) &&
           array_reserve(&scanner->unused, above, status) && reserve_places(scanner, count) &&
           chain_store_reserve(&scanner->chains, 2 * count + 4, status) &&
           (!(scanner->needs & NEED_EXTRAS) ||
            array_reserve(&scanner->extras, scanner->open.capacity, status)) &&
           (!(scanner->needs & NEED_LABELS) ||
            array_reserve(&scanner->census->tickets, count, status));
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

void census_scan(Census *census, const Survey *survey)
{
    Job *job = survey->job;
    Box block = survey->partition.block;
    ledger_phase(&job->ledger, "scan");
    *census = (Census){.survey = survey};
    find_seams(&census->border, block, survey->image);
    Scanner scanner = {.census = census,
                       .status = &job->status,
                       .needs = survey->needs & ~(survey_wants_connected(survey) ? 0 : NEED_LABELS),
                       .weights = weights_of(survey)};
    RunReader *reader = run_reader_open(job, survey->image, &survey->selection,
                                        (survey_tells_values(survey) ? READ_VALUES : 0) |
                                            (survey->needs & NEED_NODATA ? READ_GAPS : 0));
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
        tickets_settle(&census->tickets);
}
