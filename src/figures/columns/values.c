/* Statistics of another image under each figure. */
#include "figures/columns/accumulators.h"
#include "figures/labels/figure_totals.h"
#include "figures/values/windows.h"

#include <math.h>

enum { VALUE_COUNT, VALUE_SUM, VALUE_MEAN, VALUE_SD, VALUE_MIN, VALUE_MAX, VALUE_COLUMNS };

typedef struct {
    ValueWindows windows;
    SampleSummer summer;
    mathull_cell_type types[VALUE_COLUMNS]; /* of the cells that are not empty */
} ValuesState;

static const char *name_of_copy(const Request *request, size_t copy)
{
    return copy < request->options.value_count ? request->options.values[copy].name : NULL;
}

/* Floats may be of any size, so their statistics get all their digits. A sum of integers is an
 * integer unless it might overflow. */
static void choose_cells(Accumulation *use, ValuesState *state)
{
    SampleType type = state->summer.type;
    mathull_cell *cells = use->cells;
    mathull_cell in_full = {MATHULL_CELL_REAL, .decimals = MATHULL_DECIMALS_OF_DOUBLE};
    cells[VALUE_MIN] = cells[VALUE_MAX] = sample_cell(type, 0);
    cells[VALUE_SUM] = in_full;
    if (sample_is_float(type))
        cells[VALUE_MEAN] = cells[VALUE_SD] = in_full;
    else if (state->summer.range.sum_words == 1)
        cells[VALUE_SUM] = (mathull_cell){.type = MATHULL_CELL_INTEGER};
    for (size_t i = 0; i < VALUE_COLUMNS; i++)
        state->types[i] = cells[i].type;
}

static bool open_values(Accumulation *use)
{
    const Request *request = use->request;
    const mathull_values *values = &request->options.values[use->copy];
    ValuesState *state = use->state = memory_new(1, sizeof *state, &request->job->status);
    if (!state || !windows_open(&state->windows, request, values))
        return false;
    summer_open(&state->summer, use, values->image->type);
    choose_cells(use, state);
    return true;
}

static void close_values(Accumulation *use)
{
    ValuesState *state = use->state;
    windows_free(&state->windows);
    free(state);
}

static void add_labels(Accumulation *use, const void *label_row)
{
    const LabelRow *row = label_row;
    windows_add_labels(&((ValuesState *)use->state)->windows, row);
}

static void collect(Accumulation *use, PieceLabels *labels)
{
    ValuesState *state = use->state;
    counters_phase(&use->request->job->counters, "values");
    windows_read(&state->windows, &state->summer);
    summer_agree(&state->summer);
    figure_totals_gather(use, labels);
}

static void join(const Accumulation *use, void *into, const void *more)
{
    summer_join(&((const ValuesState *)use->state)->summer, into, more);
}

static void finish(Accumulation *use, const void *sums, const MeasuredFigure *figure)
{
    (void)figure;
    const ValuesState *state = use->state;
    const SampleSums *own = sums;
    const ExactRange *range = &state->summer.range;
    SampleType type = state->summer.type;
    mathull_cell *cells = use->cells;
    cells[VALUE_COUNT].as.integer = own->count;
    for (size_t i = VALUE_SUM; i < VALUE_COLUMNS; i++)
        cells[i].type = own->count ? state->types[i] : MATHULL_CELL_EMPTY;
    if (!own->count)
        return;
    ExactMean mean = exact_mean(range, own->exact, own->count);
    if (cells[VALUE_SUM].type == MATHULL_CELL_INTEGER)
        cells[VALUE_SUM].as.integer = (int64_t)own->exact[0];
    else if (isinf(cells[VALUE_SUM].as.real = mean.sum))
        cells[VALUE_SUM].type = MATHULL_CELL_EMPTY;
    cells[VALUE_MEAN].as.real = mean.mean;
    if (use->chosen >> VALUE_SD & 1)
        cells[VALUE_SD].as.real = exact_deviation(range, own->exact, own->count);
    cells[VALUE_MIN].as = sample_cell(type, sample_of_rank(type, ~own->inverse_least)).as;
    cells[VALUE_MAX].as = sample_cell(type, sample_of_rank(type, own->most)).as;
}

enum { BY_DEFAULT = 0xff };

const Accumulator values_accumulator = {.columns = {{"count", UNIT_COUNT, .defaults = BY_DEFAULT},
                                                    {"sum", UNIT_RATIO, .defaults = BY_DEFAULT},
                                                    {"mean", UNIT_RATIO, .defaults = BY_DEFAULT},
                                                    {"sd", UNIT_RATIO, .defaults = BY_DEFAULT},
                                                    {"min", UNIT_RATIO, .defaults = BY_DEFAULT},
                                                    {"max", UNIT_RATIO, .defaults = BY_DEFAULT}},
                                        .size = sizeof(SampleSums),
                                        .name_of_copy = name_of_copy,
                                        .open = open_values,
                                        .close = close_values,
                                        .add_labels = add_labels,
                                        .collect = collect,
                                        .join = join,
                                        .finish = finish};
