/* The nearest other figure of the table: by patch one of the same value, by mask any. */
#include "figures/columns/accumulators.h"
#include "figures/labels/figure_totals.h"
#include "figures/nearest/search.h"

#include <math.h>

enum { NEAREST_PX, NEAREST_M, NEAREST_ID };

typedef struct {
    PixelSpacing spacing;
    GroupSpool runs; /* by value */
    uint64_t most_address;
} NearestState;

static bool open_nearest(Accumulation *use)
{
    const Request *request = use->request;
    const Image *image = request->image;
    Job *job = request->job;
    if (!request_wants_connected(request))
        return status_misuse(&job->status,
                             "the nearest columns need --by patch or mask: by value or all, "
                             "no figure has another of its kind");
    NearestState *state = use->state = memory_new(1, sizeof *state, &job->status);
    if (!state)
        return false;
    groups_open(&state->runs, &job->scratch);
    bool in_metres = use->chosen != 1U << NEAREST_PX && request->needs & NEED_METRES;
    spacing_open(&state->spacing, in_metres ? request->georef : NULL, image->width, image->height,
                 image->name, "nearest_m and nearest_id need", &job->status);
    use->size = neighbour_size(&state->spacing);
    return job_ok(job);
}

static void close_nearest(Accumulation *use)
{
    NearestState *state = use->state;
    spacing_close(&state->spacing);
    groups_free(&state->runs);
    free(state);
}

static void add_labels(Accumulation *use, const void *label_row)
{
    const LabelRow *row = label_row;
    NearestState *state = use->state;
    int64_t most = (int64_t)state->most_address; /* so that foreign ones are negative */
    for (size_t i = 0; i < row->row.count; i++) {
        figure_run_file(&state->runs, row->samples[i], label_row_at(row, i));
        most = MAX(most, (int64_t)row->addresses[i]);
    }
    state->most_address = (uint64_t)most;
}

static void collect(Accumulation *use, PieceLabels *labels)
{
    NearestState *state = use->state;
    counters_phase(&use->request->job->counters, "nearest");
    Closest closest;
    closest_open(&closest, use, &state->spacing, state->most_address);
    nearest_search(&closest, &state->runs);
    closest_free(&closest);
    groups_free(&state->runs);
    figure_totals_gather(use, labels);
}

static void finish(Accumulation *use, const void *sums, const MeasuredFigure *figure)
{
    (void)figure;
    const NearestState *state = use->state;
    const Neighbour *best = sums;
    mathull_cell *cells = use->cells;
    cells[NEAREST_PX].type = cells[NEAREST_M].type =
        best->id ? MATHULL_CELL_REAL : MATHULL_CELL_EMPTY;
    cells[NEAREST_ID].type = best->id ? MATHULL_CELL_INTEGER : MATHULL_CELL_EMPTY;
    cells[NEAREST_PX].as.real =
        sqrt(use->size == sizeof *best ? best->pixels_square : best->square);
    cells[NEAREST_M].as.real = spacing_distance(&state->spacing, best->square);
    cells[NEAREST_ID].as.integer = (int64_t)best->id;
}

const Accumulator nearest_accumulator = {
    .columns = {{"nearest_px", UNIT_PIXELS,
                 .help = "from centre to centre, to the nearest figure of its kind"},
                {"nearest_m", .unit = UNIT_METRES},
                {"nearest_id", UNIT_COUNT, .needs = NEED_METRES_IF_ANY,
                 .help = "that figure; of several, the first"}},
    .size = sizeof(Neighbour),
    .open = open_nearest,
    .close = close_nearest,
    .add_labels = add_labels,
    .collect = collect,
    .join = neighbour_join,
    .finish = finish};
