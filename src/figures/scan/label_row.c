/* Labels the runs of a row by union-find, and adds them to their figures.
 *
 * Whether a run touches none, one or several above it is as good as random, and a loop that asked
 * would be mispredicted for every run. So the work is cut into short passes that compute the
 * answers without branching, and each of which leaves a list for the next. */
#include "base/cpu.h"
#include "figures/scan/scanner.h"
#include "runs/run_list.h"

#define SLOT_NONE UINT32_MAX

/* A walk along both rows, always past the run that ends first. */
typedef struct {
    size_t run, above, end;
    Touch *first, *next;
} TouchWalk;

ALWAYS_INLINE void step(TouchWalk *walk, const ScanRow *here, const ScanRow *above, int32_t reach,
                        bool tells_values)
{
    size_t i = walk->run;
    size_t k = walk->above;
    Run run = here->runs.items[i];
    Run over = above->runs.items[k];
    int32_t overlap = MIN(run.end, over.end) - MAX(run.start, over.start);
    *walk->next = (Touch){(uint32_t)i, (uint32_t)k, overlap};
    walk->next +=
        (overlap > -reach) & (!tells_values || here->values.items[i] == above->values.items[k]);
    /* Runs of different values abut, and where two end together the walk skips a diagonal. */
    if (tells_values && reach) {
        *walk->next = (Touch){(uint32_t)i, (uint32_t)k + 1, 0};
        walk->next += (run.end == over.end) & (above->runs.items[k + 1].start == run.end) &
                      (here->values.items[i] == above->values.items[k + 1]);
    }
    size_t above_ends_first = over.end < run.end;
    walk->above += above_ends_first;
    walk->run += 1 - above_ends_first;
}

/* Each step waits for the loads of the one before, so the row's halves are walked side by side. */
ALWAYS_INLINE void list_touches(Scanner *scanner, TouchWalk halves[2], int32_t reach,
                                bool tells_values)
{
    const ScanRow above = scanner->above;
    const ScanRow here = scanner->here;
    size_t middle = here.runs.count / 2;
    size_t passed = run_view_search((RunView){above.runs.items, NULL, above.runs.count},
                                    here.runs.items[middle].start - 1);
    Touch *room = scanner->touches.items;
    Touch *more_room = room + 2 * (middle + above.runs.count);
    TouchWalk left = {0, 0, middle, room, room};
    TouchWalk right = {middle, passed, here.runs.count, more_room, more_room};
    while (left.run < left.end && right.run < right.end) {
        step(&left, &here, &above, reach, tells_values);
        step(&right, &here, &above, reach, tells_values);
    }
    while (left.run < left.end)
        step(&left, &here, &above, reach, tells_values);
    while (right.run < right.end)
        step(&right, &here, &above, reach, tells_values);
    halves[0] = left;
    halves[1] = right;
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
    store_set_place(scanner->store, from->place, place_of(PLACE_JOINED, into->place));
    into->piece_id = piece_ids_join(&scanner->store->piece_ids, into->piece_id, from->piece_id);
    if (scanner->request->extras_size)
        extras_join(scanner->request, scanner_extras(scanner, kept), scanner_extras(scanner, gone));
    return kept;
}

/* The Euler number of runs is their count less the pairs of them that touch. */
static void follow_touches(Scanner *scanner, TouchWalk walk)
{
    OpenFigure *open = scanner->open.items;
    const Slot *above = scanner->above.slots.items;
    Slot *slots = scanner->here.slots.items;
    Slot slot = 0;
    uint32_t run = UINT32_MAX;
    for (const Touch *next = walk.first; next < walk.next; next++) {
        Touch touch = *next;
        Slot other = scanner_find(open, above[touch.above]);
        Slot splits = (slot ^ other) & -(Slot)(touch.run == run);
        slot = splits ? unite(scanner, slot, other) : other;
        run = touch.run;
        slots[run] = slot;
        open[slot].sums.stacked += touch.overlap;
        open[slot].sums.euler--;
    }
}

static void begin_figure(Scanner *scanner, size_t run)
{
    ScanRow *here = &scanner->here;
    Store *store = scanner->store;
    Slot slot = scanner->unused.count ? scanner->unused.items[--scanner->unused.count]
                                      : (Slot)scanner->open.count++;
    OpenFigure *figure = &scanner->open.items[slot];
    figure->parent = here->slots.items[run] = slot;
    figure->row = scanner->y - 1;
    figure->left = INT32_MAX;
    figure->right = 0;
    figure->sums = (Sums){0};
    figure->sides[0] = figure->sides[1] = 0;
    figure->first = pixel_key(here->runs.items[run].start, scanner->y);
    figure->value = here->values.count ? here->values.items[run] : 0;
    figure->piece_id = PIECE_ID_NONE;
    figure->place = store_place_count(store);
    store->recent.items[store->recent.count++] = place_of(PLACE_OPEN, slot);
    if (scanner->request->extras_size)
        memset(scanner_extras(scanner, slot), 0, scanner->request->extras_size);
}

static void begin_figures(Scanner *scanner)
{
    const ScanRow here = scanner->here;
    uint32_t *untouched = scanner->chosen.items;
    size_t count = 0;
    for (size_t i = 0; i < here.runs.count; i++) {
        untouched[count] = (uint32_t)i;
        count += here.slots.items[i] == SLOT_NONE;
    }
    for (size_t i = 0; i < count; i++)
        begin_figure(scanner, untouched[i]);
}

static void add_runs(Scanner *scanner)
{
    const ScanRow here = scanner->here;
    OpenFigure *open = scanner->open.items;
    int32_t y = scanner->y;
    size_t figures = 0;
    for (size_t i = 0; i < here.runs.count; i++) {
        Run run = here.runs.items[i];
        Slot slot = scanner_find(open, here.slots.items[i]);
        OpenFigure *figure = &open[slot];
        here.slots.items[i] = here.figures.items[figures] = slot;
        figures += figure->row != y;
        figure->row = y;
        int64_t length = run.end - run.start;
        figure->sums.pixels += length;
        figure->sums.runs++;
        figure->sums.euler++;
        figure->sums.twice_cols += (uint64_t)(length * (run.start + run.end - 1));
        figure->sums.rows += (uint64_t)(length * y);
        figure->left = MIN(figure->left, run.start);
        figure->right = MAX(figure->right, run.end - 1);
    }
    scanner->here.figures.count = figures;
}

void scanner_label_row(Scanner *scanner)
{
    const Request *request = scanner->request;
    int32_t reach = request_reach(request);
    ScanRow *here = &scanner->here;
    if (!here->runs.count)
        return;
    TouchWalk halves[2];
    if (!request_tells_values(request))
        list_touches(scanner, halves, reach, false);
    else if (reach)
        list_touches(scanner, halves, 1, true);
    else
        list_touches(scanner, halves, 0, true);
    memset(here->slots.items, 0xff, here->runs.count * sizeof(Slot)); /* SLOT_NONE */
    follow_touches(scanner, halves[0]);
    follow_touches(scanner, halves[1]);
    begin_figures(scanner);
    add_runs(scanner);
}
