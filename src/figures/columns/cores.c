/* A figure's core: its pixels that have only its pixels within the edge depth. */
#include "figures/columns/accumulators.h"
#include "figures/cores/erosion.h"
#include "figures/cores/parts.h"
#include "figures/labels/collect.h"
#include "figures/labels/figure_totals.h"

#include <math.h>

enum { CORE_PIXELS, CORE_AREA, CORE_COUNT };

typedef struct {
    int64_t pixels, parts;
    Int128 area; /* only where a pixel's size depends on its row, in units of 2^area_exponent m2 */
} CoreSums;

typedef struct {
    PixelSpacing spacing;
    double limit;
    bool is_too_deep; /* for any pixel of this image */
    int area_exponent;
    Halo halo;
    Erosion erosion;
    CoreParts parts;
} CoreState;

static bool sums_areas(const Accumulation *use)
{
    return use->size == sizeof(CoreSums);
}

/* No pixel is much larger than one at the equator. */
static int choose_area_exponent(const Georef *georef)
{
    const Crs *crs = georef_crs(georef);
    Spot degree = ellipsoid_degree(crs->ellipsoid, 0);
    const double *t = georef_transform(georef);
    int exponent;
    frexp(fabs(t[1] * t[5] * crs->unit * crs->unit) * degree.x * degree.y, &exponent);
    return exponent - 58;
}

static bool open_cores(Accumulation *use)
{
    const Request *request = use->request;
    const Image *image = request->image;
    Status *status = &request->job->status;
    CoreState *state = use->state = memory_new(1, sizeof *state, status);
    if (!state)
        return false;
    Length depth = request->edge_depth;
    if (depth.in_metres && !(request->needs & NEED_METRES))
        return status_fail(status, "%s: the image has no metres, so give --edge-depth in pixels",
                           image->name);
    if (!spacing_open(&state->spacing, depth.in_metres ? request->georef : NULL, image->width,
                      image->height, image->name, "an edge depth in metres needs", status))
        return false;
    state->limit = spacing_limit(&state->spacing, depth.size);
    int32_t middle = image->height / 2;
    state->is_too_deep =
        state->spacing.kind != SPACING_DEGREES &&
        (2 * spacing_cols_within(&state->spacing, state->limit, 0, 0) >= image->width ||
         spacing_cols_within(&state->spacing, state->limit, middle, image->height) >= 0);
    if (use->chosen >> CORE_AREA & 1 && request->needs & NEED_ROW_SIZES)
        state->area_exponent = choose_area_exponent(request->georef);
    else
        use->size = offsetof(CoreSums, area);
    return true;
}

static void free_work(CoreState *state)
{
    halo_free(&state->halo);
    erosion_free(&state->erosion);
    parts_free(&state->parts);
}

static void close_cores(Accumulation *use)
{
    CoreState *state = use->state;
    free_work(state);
    spacing_close(&state->spacing);
    free(state);
}

static CoreSums *sums_at(Accumulation *use, uint64_t address)
{
    return sums_areas(use) ? figure_total_sized(use, address, sizeof(CoreSums))
                           : figure_total_sized(use, address, offsetof(CoreSums, area));
}

static void count_parts(uint64_t address, int64_t change, void *use)
{
    CoreSums *sums = sums_at(use, address);
    if (sums)
        sums->parts += change;
}

static void take_core(const LabelRow *core, void *user)
{
    Accumulation *use = user;
    CoreState *state = use->state;
    Box block = use->request->partition.block;
    int32_t y = core->row.y;
    if (use->chosen >> CORE_COUNT & 1)
        parts_add_row(&state->parts, core);
    if (y < block.top || y >= block.bottom || !core->row.count)
        return;
    int64_t area = 0;
    if (sums_areas(use))
        area = llround(ldexp(georef_row(use->request->georef, y).area, -state->area_exponent));
    for (size_t i = 0; i < core->row.count; i++) {
        Run run = core->row.runs[i];
        int64_t length = MIN(run.end, block.right) - MAX(run.start, block.left);
        CoreSums *sums = length > 0 ? sums_at(use, core->addresses[i]) : NULL;
        if (sums)
            sums->pixels += length;
        if (sums && area)
            sums->area += (Int128)length * area;
    }
}

/* To join parts across seams, each block also finds the core one pixel beyond its own. */
static void begin_labels(Accumulation *use)
{
    const Request *request = use->request;
    CoreState *state = use->state;
    if (state->is_too_deep)
        return;
    Point reach = spacing_reach(&state->spacing, state->limit);
    Box box = box_widened(request->partition.block, (Point){1, 1}, request->image);
    state->parts = (CoreParts){request, count_parts, .user = use};
    erosion_open(&state->erosion, &state->spacing, state->limit, box, take_core, use,
                 &request->job->status);
    halo_open(&state->halo, request, (Point){reach.x + 1, reach.y + 1}, erosion_add_row,
              &state->erosion);
}

static void add_labels(Accumulation *use, const void *label_row)
{
    const LabelRow *row = label_row;
    CoreState *state = use->state;
    if (!state->is_too_deep)
        halo_add_row(&state->halo, row);
}

static void collect(Accumulation *use, PieceLabels *labels)
{
    CoreState *state = use->state;
    if (state->is_too_deep)
        return;
    counters_phase(&use->request->job->counters, "cores");
    halo_finish(&state->halo);
    parts_finish(&state->parts);
    free_work(state);
    figure_totals_gather(use, labels);
}

static void join(const Accumulation *use, void *into, const void *more)
{
    CoreSums *sums = into;
    const CoreSums *others = more;
    sums->pixels += others->pixels;
    sums->parts += others->parts;
    if (sums_areas(use))
        sums->area += others->area;
}

static void finish(Accumulation *use, const void *sums, const MeasuredFigure *figure)
{
    const CoreState *state = use->state;
    const CoreSums *own = sums;
    Spot col = figure->metric->col;
    Spot row = figure->metric->row;
    use->cells[CORE_PIXELS].as.integer = own->pixels;
    use->cells[CORE_COUNT].as.integer = own->parts;
    use->cells[CORE_AREA].as.real = sums_areas(use)
                                        ? ldexp(int128_to_double(own->area), state->area_exponent)
                                        : (double)own->pixels * fabs(col.x * row.y - col.y * row.x);
}

const Accumulator cores_accumulator = {
    .columns = {{"core_pixels", UNIT_COUNT, .needs = NEED_EDGE_DEPTH,
                 .help = "its part that is farther than --edge-depth from all else"},
                {"core_area_m2", UNIT_SQUARE_METRES, .needs = NEED_EDGE_DEPTH | NEED_ROW_SIZES},
                {"core_count", UNIT_COUNT, .needs = NEED_EDGE_DEPTH,
                 .help = "connected parts of that core"}},
    .size = sizeof(CoreSums),
    .open = open_cores,
    .close = close_cores,
    .begin_labels = begin_labels,
    .add_labels = add_labels,
    .collect = collect,
    .join = join,
    .finish = finish};
