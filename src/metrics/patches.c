#include "metrics/patches.h"

#include "base/logarithm.h"
#include "figures/labels/collect.h"
#include "figures/merge/merge.h"
#include "figures/scan/scan.h"

#include <math.h>

static const struct {
    unsigned work;
    const char *in_metres, *in_pixels;
} sources[PATCH_COLUMN_COUNT] = {
    [PATCH_SHAPE] = {WORK_SHAPE, "shape_index", "shape_index"},
    [PATCH_FRAC] = {WORK_FRAC, "fractal_dimension", "fractal_dimension"},
    [PATCH_CONTIG] = {WORK_CONTIG, "contiguity", "contiguity"},
    [PATCH_CORE] = {WORK_CORE, "core_area_m2", "core_pixels"},
    [PATCH_CORE_COUNT] = {WORK_CORE_COUNT, "core_count", "core_count"},
    [PATCH_NEAREST] = {WORK_NEAREST, "nearest_m", "nearest_px"}};

static bool choose_columns(Patches *patches)
{
    Request *request = &patches->request;
    Status *status = &request->job->status;
    for (int i = 0; i < PATCH_COLUMN_COUNT; i++)
        if (patches->work & sources[i].work)
            buffer_printf(&patches->column_names, status, "%s,",
                          patches->metres ? sources[i].in_metres : sources[i].in_pixels);
    buffer_append_text(&patches->column_names, patches->metres ? "area_m2,perimeter_m" : "pixels",
                       status);
    request->options.columns = (const char *)patches->column_names.items;
    ColumnList none_painted = {0};
    if (!status_ok(status) || !columns_choose(&patches->columns, &none_painted, request))
        return false;
    const NamedColumn *named = patches->columns.items;
    for (int i = 0; i < PATCH_COLUMN_COUNT; i++)
        if (patches->work & sources[i].work)
            patches->cells[i] = accumulated_cell(request, named++);
    return true;
}

bool patches_begin(Patches *patches, Job *job, const Image *kinds,
                   const mathull_metrics_options *options, unsigned work)
{
    Request *request = &patches->request;
    mathull_figures_options wanted = {.size = sizeof wanted,
                                      .by = MATHULL_BY_PATCH,
                                      .edge_depth = options->edge_depth,
                                      .connectivity =
                                          options->connectivity ? options->connectivity : 8};
    *patches = (Patches){.work = work};
    if (!request_begin(request, job, kinds, NULL, &wanted) || !request_open_georef(request))
        return false;
    if (georef_kind(request->georef) >= GEOREF_PROJECTED)
        patches->metres = request->georef;
    else
        request->edge_depth.in_metres = false;
    patches->scales = sum_scales(patches->metres, (Box){0, 0, kinds->width, kinds->height});
    return choose_columns(patches);
}

void patches_find(Patches *patches)
{
    Store *store = &patches->store;
    store_open(store, &patches->request);
    figures_scan(store);
    figures_merge(store);
    store_number(store);
    if (patches->request.needs & NEED_LABELS) {
        PieceLabels labels;
        piece_labels_find(&labels, store);
        accumulations_collect(&labels);
        piece_labels_free(&labels);
    }
    measurer_open(&patches->measurer, &patches->request);
}

static inline void add_to(ClassSums *sums, const Patches *patches, SeriesKind series, double value)
{
    series_add(&sums->series[series], series_units(value, patches->scales.series[series]));
}

static void add_cells(ClassSums *sums, const Patches *patches, double area)
{
    const Cell *const *cells = patches->cells;
    if (cells[PATCH_SHAPE])
        add_to(sums, patches, SERIES_SHAPE, cells[PATCH_SHAPE]->as.real);
    if (cells[PATCH_FRAC])
        add_to(sums, patches, SERIES_FRAC, cells[PATCH_FRAC]->as.real);
    if (cells[PATCH_CONTIG])
        add_to(sums, patches, SERIES_CONTIG, cells[PATCH_CONTIG]->as.real);
    if (cells[PATCH_CORE]) {
        const Cell *cell = cells[PATCH_CORE];
        double core = patches->metres ? cell->as.real : (double)cell->as.integer;
        add_to(sums, patches, SERIES_CORE, core);
        add_to(sums, patches, SERIES_CAI, area > 0 ? 100 * core / area : 0);
    }
    if (cells[PATCH_CORE_COUNT])
        sums->cores += cells[PATCH_CORE_COUNT]->as.integer;
    if (cells[PATCH_NEAREST] && cells[PATCH_NEAREST]->type != MATHULL_CELL_EMPTY) {
        add_to(sums, patches, SERIES_ENN, cells[PATCH_NEAREST]->as.real);
        sums->with_neighbour++;
    }
}

static void add_logarithms(ClassSums *sums, const Patches *patches, double area, double perimeter)
{
    double scale = patches->scales.series[SERIES_LOG_AREA];
    int64_t of_area = series_units(logarithm(area), scale);
    int64_t of_perimeter = series_units(logarithm(perimeter), scale);
    series_add(&sums->series[SERIES_LOG_AREA], of_area);
    series_add(&sums->series[SERIES_LOG_PERIMETER], of_perimeter);
    series_add(&sums->series[SERIES_LOG_PRODUCT], of_area + of_perimeter);
}

void patches_add(Patches *patches, const Figure *patch, LandscapeTally *tally)
{
    Measures measures;
    ClassSums *sums = measure_figure(&patches->measurer, patch, &measures)
                          ? tally_class(tally, patch->piece.value)
                          : NULL;
    if (!sums)
        return;
    double area = patches->metres ? measures.area_m2 : (double)measures.pixels;
    double perimeter = patches->metres ? measures.perimeter_m : (double)measures.perimeter;
    int64_t area_units = series_units(area, patches->scales.series[SERIES_AREA]);
    series_add(&sums->series[SERIES_AREA], area_units);
    sums->largest = MAX(sums->largest, area_units);
    sums->patches++;
    sums->pixels += measures.pixels;
    sums->perimeter += measures.perimeter;
    sums->cohesion +=
        (Int128)measures.perimeter * series_units(sqrt((double)measures.pixels), COHESION_SCALE);
    if (patches->work & WORK_PARA)
        add_to(sums, patches, SERIES_PARA, 1e4 * perimeter / area);
    if (patches->work & WORK_PAFRAC && area > 0)
        add_logarithms(sums, patches, area, perimeter);
    add_cells(sums, patches, area);
}

void patches_free(Patches *patches)
{
    measurer_close(&patches->measurer);
    store_free(&patches->store);
    columns_free(&patches->columns, &patches->request);
    request_free(&patches->request);
    array_free(&patches->column_names);
}
