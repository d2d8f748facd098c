/* Labels a block row by row, by union-find on runs, and sums each figure up as it grows. A figure
 * is finished as soon as a row passes without it, so only two rows are ever held. */
#include "base/cpu.h"
#include "figures/scanner.h"
#include "raster/reader.h"

#define SLOT_NONE UINT32_MAX

enum { PROGRESS_ROWS = 256 };

static inline void extend_sides(Scanner *scanner, OpenFigure *figure)
{
    figure->sides[0] = chain_push(&scanner->chains, figure->sides[0], figure->left, figure->row);
    figure->sides[1] = chain_push(&scanner->chains, figure->sides[1], -figure->right, figure->row);
}

/* Brings a figure of the row above down to this one. */
static inline void descend(Scanner *scanner, Slot slot)
{
    OpenFigure *figure = &scanner->open.items[slot];
    if (figure->row == scanner->y)
        return;
    if (scanner->needs & NEED_HULL) {
        extend_sides(scanner, figure);
        figure->left = INT32_MAX;
        figure->right = 0;
    }
    figure->row = scanner->y;
    scanner->here.figures.items[scanner->here.figures.count++] = slot;
}

static inline Slot begin_figure(Scanner *scanner, int32_t col, uint64_t value)
{
    Slot slot = scanner->unused.count ? scanner->unused.items[--scanner->unused.count]
                                      : (Slot)scanner->open.count++;
    Tickets *tickets = &scanner->census->tickets;
    scanner->open.items[slot] =
        (OpenFigure){.parent = slot,
                     .row = scanner->y,
                     .left = col,
                     .first = pixel_key(col, scanner->y),
                     .value = value,
                     .ticket = scanner->needs & NEED_LABELS ? tickets->count++ : TICKET_NONE};
    if (scanner->needs & NEED_EXTRAS)
        scanner->extras.items[slot] = (Extras){0};
    scanner->here.figures.items[scanner->here.figures.count++] = slot;
    return slot;
}

/* The figure that began first takes the other in. */
static Slot unite(Scanner *scanner, Slot a, Slot b)
{
    OpenFigure *open = scanner->open.items;
    Slot kept = open[a].first < open[b].first ? a : b;
    Slot gone = a ^ b ^ kept;
    OpenFigure *into = &open[kept];
    OpenFigure *from = &open[gone];
    from->parent = kept;
    sums_add(&into->sums, &from->sums);
    into->left = MIN(into->left, from->left);
    into->right = MAX(into->right, from->right);
    for (int side = 0; side < 2; side++)
        into->sides[side] = chain_join(&scanner->chains, into->sides[side], from->sides[side]);
    into->ticket = tickets_join(&scanner->census->tickets, into->ticket, from->ticket);
    into->is_cut |= from->is_cut;
    if (scanner->needs & NEED_EXTRAS)
        extras_add(&scanner->extras.items[kept], &scanner->extras.items[gone]);
    return kept;
}

/* The Euler number of runs is their count less the pairs of them that touch. */
static inline void add_run(OpenFigure *figure, Run run, int32_t y, int64_t stacked, int64_t touched)
{
    int64_t length = run.end - run.start;
    figure->sums.pixels += length;
    figure->sums.runs++;
    figure->sums.stacked += stacked;
    figure->sums.euler += 1 - touched;
    figure->sums.twice_cols += (uint64_t)(length * (run.start + run.end - 1));
    figure->sums.rows += (uint64_t)(length * y);
    figure->left = MIN(figure->left, run.start);
    figure->right = MAX(figure->right, run.end - 1);
}

ALWAYS_INLINE void label_runs(Scanner *scanner, int32_t reach, bool tells_values)
{
    const Run *above = scanner->above.runs.items;
    const Slot *above_slots = scanner->above.slots.items;
    const uint64_t *above_values = scanner->above.values.items;
    const ScanRow here = scanner->here;
    OpenFigure *open = scanner->open.items;
    for (size_t i = 0, nearest = 0; i < here.runs.count; i++) {
        Run run = here.runs.items[i];
        uint64_t value = tells_values ? here.values.items[i] : 0;
        while (above[nearest].end + reach <= run.start)
            nearest++;
        Slot slot = SLOT_NONE;
        int64_t stacked = 0;
        int64_t touched = 0;
        for (size_t k = nearest; above[k].start < run.end + reach; k++) {
            if (tells_values && above_values[k] != value)
                continue;
            stacked += MIN(above[k].end, run.end) - MAX(above[k].start, run.start);
            touched++;
            Slot other = scanner_find(open, above_slots[k]);
            descend(scanner, other);
            slot = slot == SLOT_NONE || slot == other ? other : unite(scanner, slot, other);
        }
        if (slot == SLOT_NONE)
            slot = begin_figure(scanner, run.start, value);
        add_run(&open[slot], run, scanner->y, stacked, touched);
        here.slots.items[i] = slot;
    }
}

/* Without NEED_HULL the sides are those of the box. */
static bool close_hull(Scanner *scanner, OpenFigure *figure)
{
    int32_t bottom = figure->row;
    if (!(scanner->needs & NEED_HULL) && key_row(figure->first) < bottom) {
        figure->row = key_row(figure->first);
        extend_sides(scanner, figure);
        figure->row = bottom;
    }
    extend_sides(scanner, figure);
    return chain_close(&scanner->chains, figure->sides[0], figure->sides[1], &scanner->corners,
                       scanner->status);
}

static void finish_figure(Scanner *scanner, Slot slot)
{
    Census *census = scanner->census;
    OpenFigure *figure = &scanner->open.items[slot];
    if (!close_hull(scanner, figure))
        return;
    Piece piece = {.first = figure->first,
                   .value = figure->value,
                   .sums = figure->sums,
                   .hull = hull_view(&scanner->corners)};
    if (scanner->needs & NEED_EXTRAS)
        piece.extras = scanner->extras.items[slot];
    if (figure->ticket != TICKET_NONE)
        census->tickets.items[figure->ticket] = piece.first;
    if (figure->is_cut)
        pool_add(&census->cut, piece.first, &piece, scanner->status);
    else if (survey_wants_connected(census->survey))
        census_add(census, &piece);
    else
        pool_add(&census->loose, piece.value, &piece, scanner->status);
}

/* A figure of the row above that did not descend is finished, or was taken in a row ago. Either way
 * no run leads to it any more. */
static void finish_row(Scanner *scanner)
{
    const SlotArray *figures = &scanner->above.figures;
    for (size_t i = 0; i < figures->count && status_ok(scanner->status); i++) {
        Slot slot = figures->items[i];
        if (scanner->open.items[slot].row == scanner->y)
            continue;
        if (scanner->open.items[slot].parent == slot)
            finish_figure(scanner, slot);
        scanner->unused.items[scanner->unused.count++] = slot;
    }
    ScanRow done = scanner->above;
    scanner->above = scanner->here;
    scanner->here = done;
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
           array_reserve(&here->figures, count + above, status) &&
           array_reserve(&scanner->open, count, status) &&
           array_reserve(&scanner->unused, above, status) &&
           chain_store_reserve(&scanner->chains, 2 * above + 4, status) &&
           (!(scanner->needs & NEED_EXTRAS) ||
            array_reserve(&scanner->extras, scanner->open.capacity, status)) &&
           (!(scanner->needs & NEED_LABELS) ||
            array_reserve(&scanner->census->tickets, count, status));
}

static void scan_row(Scanner *scanner, const RunRow *row)
{
    const Survey *survey = scanner->census->survey;
    if (!begin_row(scanner, row))
        return;
    if (survey_tells_values(survey))
        label_runs(scanner, survey_reach(survey), true);
    else
        label_runs(scanner, survey_reach(survey), false);
    if (scanner->needs & NEED_EXTRAS)
        scanner_add_extras(scanner);
    scanner_note_border(scanner);
    finish_row(scanner);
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
