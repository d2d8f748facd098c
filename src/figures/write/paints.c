#include "figures/write/paints.h"

#include "figures/core/lookup.h"
#include "figures/measure/measures.h"
#include "table/gis/rounded.h"

#include <inttypes.h>
#include <stdio.h>

/* Which value is left for nodata shows only once all cells are known. */
typedef struct {
    uint64_t bits;
    bool is_set;
} PaintedCell;

static mathull_cell_type type_of_column(const Request *request, const NamedColumn *named)
{
    const Cell *accumulated = accumulated_cell(request, named);
    Cell cell = accumulated ? *accumulated : blank_cell(request, named->column->unit);
    if (cell.type == MATHULL_CELL_TEXT)
        status_misuse(&request->job->status, "the column '%s' is text, so it cannot be painted",
                      named->name);
    return cell.type;
}

bool paints_open(Paints *paints, const Request *request, RasterSpec like)
{
    Job *job = request->job;
    size_t count = request->options.paint_count;
    if (!count)
        return true;
    array_reserve(&paints->each, count, &job->status);
    for (size_t i = 0; i < count && job_ok(job); i++)
        paints->each.items[paints->each.count++] =
            (Paint){.type = type_of_column(request, &paints->columns.items[i]),
                    .own = {.scratch = &job->scratch}};
    bool fine = job_agree(job);
    for (size_t i = 0; i < paints->each.count && fine; i++) {
        Paint *paint = &paints->each.items[i];
        paint->raster = raster_out_open(job, request->options.paints[i].path, &like);
        fine = paint->raster;
    }
    return fine;
}

static Cell cell_of_figure(const Request *request, const NamedColumn *named, const Figure *figure,
                           const Measures *measures)
{
    const Cell *accumulated = accumulated_cell(request, named);
    Unit unit = named->column->unit;
    if (accumulated)
        return *accumulated;
    if (unit_is_empty(request, unit))
        return cell_empty();
    if (unit == UNIT_SAMPLE)
        return sample_cell(request->image->type, figure->piece.value);
    Cell cell = blank_cell(request, unit);
    memcpy(&cell.as, (const char *)measures + named->column->offset, sizeof cell.as.integer);
    return cell;
}

static void keep_cell(Paint *paint, uint64_t number, Cell cell)
{
    PaintedCell *kept = spool_item(&paint->own, number, sizeof *kept, true);
    if (!kept || cell.type == MATHULL_CELL_EMPTY)
        return;
    if (cell.type == MATHULL_CELL_REAL) {
        cell.as.real = cell_rounded(&cell);
        *kept = (PaintedCell){cell.as.natural, !isnan(cell.as.real)};
        return;
    }
    Int128 value = cell.type == MATHULL_CELL_INTEGER ? cell.as.integer : (Int128)cell.as.natural;
    paint->least = MIN(paint->least, value);
    paint->most = MAX(paint->most, value);
    *kept = (PaintedCell){cell.as.natural, true};
}

static void widen_range(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    Int128 ours[2];
    Int128 theirs[2];
    memcpy(ours, into, sizeof ours);
    memcpy(theirs, later, sizeof theirs);
    memcpy(into, (Int128[]){MIN(ours[0], theirs[0]), MAX(ours[1], theirs[1])}, sizeof ours);
}

/* The narrowest type that has a value to spare: the greatest if unsigned, the least if signed. */
static bool choose_integers(Paint *paint, RasterSpec *spec, Topology *topo)
{
    static const SampleType types[] = {MATHULL_UINT8, MATHULL_UINT16, MATHULL_INT16, MATHULL_UINT32,
                                       MATHULL_INT32, MATHULL_UINT64, MATHULL_INT64};
    Int128 range[] = {paint->least, paint->most};
    topo_allreduce(topo, range, sizeof range, widen_range, NULL);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        Int128 values = (Int128)1 << 8 * sample_bytes(types[i]);
        bool is_signed = sample_is_signed(types[i]);
        if (is_signed ? range[0] <= -values / 2 || range[1] >= values / 2
                      : range[0] < 0 || range[1] >= values - 1)
            continue;
        spec->type = types[i];
        spec->fill = (uint64_t)(is_signed ? values / 2 : values - 1);
        snprintf(paint->nodata, sizeof paint->nodata, "%s%" PRIu64, is_signed ? "-" : "",
                 spec->fill);
        spec->nodata = paint->nodata;
        return true;
    }
    return false;
}

/* A raster keeps only the low bytes of a sample. */
static uint64_t own_sample(Paint *paint, uint64_t number, uint64_t fill)
{
    const PaintedCell *cell = spool_item(&paint->own, number, sizeof *cell, false);
    return cell && cell->is_set ? cell->bits : fill;
}

typedef struct {
    Paint *paint;
    const PieceLabels *labels;
} PaintLookup;

static int owner_of_figure(uint64_t first, const void *user)
{
    return request_owner(((const PaintLookup *)user)->labels->store->request, first);
}

static uint64_t sample_of_figure(uint64_t first, const void *user)
{
    const PaintLookup *lookup = user;
    return own_sample(lookup->paint, label_of_home(lookup->labels, first).address,
                      raster_out_spec(lookup->paint->raster)->fill);
}

static void settle_samples(Paint *paint, const char *name, const PieceLabels *labels)
{
    Job *job = labels->store->request->job;
    RasterSpec *spec = raster_out_spec(paint->raster);
    if (paint->type == MATHULL_CELL_REAL) {
        spec->type = MATHULL_FLOAT64;
        spec->fill = RASTER_NAN_64;
        spec->nodata = "nan";
    } else if (!choose_integers(paint, spec, job->topo)) {
        status_fail(&job->status, "%s: the column '%s' leaves no value for nodata",
                    labels->store->request->image->name, name);
    }
    for (size_t i = 0; i < labels->foreign.count; i++)
        array_push(&paint->foreign, labels->foreign.items[i].first, &job->status);
    lookup_all(job->topo,
               &(Directory){owner_of_figure, sample_of_figure, &(PaintLookup){paint, labels}},
               paint->foreign.items, paint->foreign.count);
}

void paints_measure(Paints *paints, PieceLabels *labels)
{
    Store *store = labels->store;
    const Request *request = store->request;
    if (!paints->each.count)
        return;
    counters_phase(&request->job->counters, "measure");
    Measurer measurer;
    Measures measures = {0};
    measurer_open(&measurer, request);
    for (Figure figure = {0};
         store_next(store, &figure) && measure_figure(&measurer, &figure, &measures);)
        for (size_t i = 0; i < paints->each.count; i++)
            keep_cell(&paints->each.items[i], figure.number,
                      cell_of_figure(request, &paints->columns.items[i], &figure, &measures));
    measurer_close(&measurer);
    for (size_t i = 0; i < paints->each.count; i++)
        settle_samples(&paints->each.items[i], paints->columns.items[i].name, labels);
}

void paints_add_row(Paints *paints, const LabelRow *row)
{
    for (size_t i = 0; i < paints->each.count; i++) {
        Paint *paint = &paints->each.items[i];
        uint64_t fill = raster_out_spec(paint->raster)->fill;
        RunRow painted = row->row;
        if (!array_reserve(&paints->samples, painted.count, paint->own.scratch->status))
            return;
        for (size_t k = 0; k < painted.count; k++) {
            uint64_t address = row->addresses[k];
            paints->samples.items[k] = address & ADDRESS_FOREIGN
                                           ? paint->foreign.items[address - ADDRESS_FOREIGN]
                                           : own_sample(paint, address, fill);
        }
        painted.values = paints->samples.items;
        raster_out_runs(paint->raster, &painted);
    }
}

void paints_close(Paints *paints)
{
    for (size_t i = 0; i < paints->each.count; i++) {
        Paint *paint = &paints->each.items[i];
        spool_free(&paint->own);
        array_free(&paint->foreign);
        raster_out_close(&paint->raster);
    }
    array_free(&paints->columns);
    array_free(&paints->each);
    array_free(&paints->samples);
}
