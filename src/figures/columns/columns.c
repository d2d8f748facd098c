#include "figures/columns/columns.h"

#include "figures/columns/accumulators.h"

#include <stdio.h>

static const Accumulator *const accumulators[] = {
    &convexity_accumulator,  &row_sizes_accumulator, &largest_square_accumulator,
    &moments_accumulator,    &nodata_accumulator,    &shape_indices_accumulator,
    &contiguity_accumulator, &cores_accumulator,     &nearest_accumulator,
    &values_accumulator,
};

static size_t column_count(const Accumulator *kind)
{
    size_t count = 0;
    while (count < COUNT_OF(kind->columns) && kind->columns[count].name)
        count++;
    return count;
}

/* Of those whose names are fixed. */
static const Column *column_at(size_t number)
{
    if (number < basic_column_count)
        return &basic_columns[number];
    number -= basic_column_count;
    for (size_t i = 0; i < COUNT_OF(accumulators); i++) {
        size_t count = accumulators[i]->name_of_copy ? 0 : column_count(accumulators[i]);
        if (number < count)
            return &accumulators[i]->columns[number];
        number -= count;
    }
    return NULL;
}

const char *mathull_column_name(size_t column)
{
    const Column *found = column_at(column);
    return found ? found->name : NULL;
}

const char *mathull_column_help(size_t column)
{
    for (const Column *found; (found = column_at(column)); column--)
        if (found->help)
            return found->help;
    return NULL;
}

static void offer(ColumnList *offered, const char *prefix, NamedColumn column, Status *status)
{
    const char *name = column.column->name;
    int length = snprintf(column.name, sizeof column.name, "%s%s%s", prefix ? prefix : "",
                          prefix ? "_" : "", name);
    if ((size_t)length >= sizeof column.name)
        status_misuse(status, "the name '%s' is too long for a column", column.name);
    for (size_t i = 0; prefix && i < offered->count; i++)
        if (strcmp(offered->items[i].name, column.name) == 0)
            status_misuse(status, "two columns would be called '%s'", column.name);
    array_push(offered, column, status);
}

/* Every copy of every accumulator becomes one of the request's, until the choice is made. */
static void list_offered(ColumnList *offered, Request *request)
{
    Status *status = &request->job->status;
    for (size_t i = 0; i < basic_column_count; i++)
        offer(offered, NULL, (NamedColumn){.column = &basic_columns[i], .source = SIZE_MAX},
              status);
    for (size_t i = 0; i < COUNT_OF(accumulators); i++) {
        const Accumulator *kind = accumulators[i];
        for (size_t copy = 0; status_ok(status); copy++) {
            const char *prefix = kind->name_of_copy ? kind->name_of_copy(request, copy) : NULL;
            if (!prefix && (copy || kind->name_of_copy))
                break;
            NamedColumn column = {.source = request->accumulations.count};
            for (column.column = kind->columns; column.column < kind->columns + column_count(kind);
                 column.column++)
                offer(offered, prefix, column, status);
            Accumulation use = {kind, request, copy, .size = kind->size,
                                .totals = {{.scratch = &request->job->scratch},
                                           {.scratch = &request->job->scratch}}};
            array_push(&request->accumulations, use, status);
        }
    }
}

static unsigned needs_of(const Column *column)
{
    bool in_metres = column->unit == UNIT_METRES || column->unit == UNIT_SQUARE_METRES;
    return column->needs | (in_metres ? NEED_METRES : 0) |
           (column->needs & NEED_HULL && column->unit == UNIT_PIXELS ? NEED_PIXEL_UNITS : 0) |
           (column->unit == UNIT_MAP ? NEED_MAP : 0) |
           (column->unit == UNIT_LONLAT ? NEED_MAP | NEED_LONLAT : 0);
}

static bool add_named(ColumnList *columns, const ColumnList *offered, const char *name,
                      Status *status)
{
    const char *nearest = NULL;
    for (size_t i = 0; i < offered->count; i++) {
        if (strcmp(name, offered->items[i].name) == 0)
            return array_push(columns, offered->items[i], status);
        nearest = mathull_nearer_name(name, nearest, offered->items[i].name);
    }
    if (nearest)
        return status_misuse(status, "there is no column '%s'; did you mean %s?", name, nearest);
    return status_misuse(status, "there is no column '%s'; --help lists them", name);
}

static bool add_listed(ColumnList *columns, const ColumnList *offered, const char *list,
                       Status *status)
{
    char *copy = memory_copy_text(list, status);
    for (char *rest = copy; rest && status_ok(status);) {
        const char *name = strsep(&rest, ", ");
        for (size_t i = 0; i < columns->count; i++)
            if (strcmp(name, columns->items[i].name) == 0)
                status_misuse(status, "the column '%s' is named twice", name);
        if (*name)
            add_named(columns, offered, name, status);
    }
    free(copy);
    return status_ok(status) && (columns->count || status_misuse(status, "no column was named"));
}

static bool add_defaults(ColumnList *columns, const ColumnList *offered, Request *request)
{
    if (!request_open_georef(request))
        return false;
    for (size_t i = 0; i < offered->count; i++)
        if (offered->items[i].column->defaults >> georef_kind(request->georef) & 1)
            array_push(columns, offered->items[i], &request->job->status);
    return job_ok(request->job);
}

static bool add_painted(ColumnList *columns, const ColumnList *offered, const Request *request)
{
    Status *status = &request->job->status;
    for (size_t i = 0; i < request->options.paint_count && status_ok(status); i++) {
        const mathull_paint *paint = request->options.paints ? &request->options.paints[i] : NULL;
        if (!paint || !paint->column || !paint->path)
            return status_misuse(status, "a paint needs a column and a path");
        add_named(columns, offered, paint->column, status);
    }
    return status_ok(status);
}

static bool check_georef(Request *request, const Column *column)
{
    unsigned needs = needs_of(column);
    if (!(needs & (NEED_MAP | NEED_METRES)))
        return true;
    if (!request_open_georef(request))
        return false;
    GeorefKind kind = georef_kind(request->georef);
    const char *lack = NULL;
    if (kind == GEOREF_NONE)
        lack = "is not georeferenced";
    else if (kind == GEOREF_UNITLESS && needs & NEED_METRES)
        lack = "does not say in what unit its georeferencing is";
    else if (needs & NEED_LONLAT && !georef_has_lonlat(request->georef))
        lack = "has no coordinate system that leads to longitude and latitude";
    return !lack || status_fail(&request->job->status, "%s: the image %s, so there is no %s",
                                request->image->name, lack, column->name);
}

static bool add_metres_if_any(Request *request)
{
    if (!(request->needs & NEED_METRES_IF_ANY) &&
        !(request->needs & NEED_EDGE_DEPTH && request->edge_depth.in_metres))
        return true;
    if (!request_open_georef(request))
        return false;
    GeorefKind kind = georef_kind(request->georef);
    if (kind == GEOREF_PROJECTED || kind == GEOREF_GEOGRAPHIC)
        request->needs |= NEED_METRES;
    return true;
}

static bool add_needs(const ColumnList *columns, Request *request)
{
    for (size_t i = 0; i < columns->count; i++) {
        const NamedColumn *named = &columns->items[i];
        if (!check_georef(request, named->column))
            return false;
        request->needs |= needs_of(named->column);
        if (named->source == SIZE_MAX)
            continue;
        Accumulation *use = &request->accumulations.items[named->source];
        use->chosen |= 1U << (named->column - use->kind->columns);
    }
    if (!add_metres_if_any(request))
        return false;
    if (request->needs & NEED_CONVEXITY && request->options.method == MATHULL_FIGURES_MILLER_STOUT)
        request->needs |= NEED_VERDICT;
    if (!request->georef || georef_kind(request->georef) != GEOREF_GEOGRAPHIC ||
        !georef_rows_are_uniform(request->georef))
        request->needs &= ~(unsigned)NEED_ROW_SIZES;
    return true;
}

/* Drops the accumulators that nothing wants. */
static void keep_wanted(ColumnList *columns, Request *request)
{
    size_t kept = 0;
    for (size_t i = 0; i < request->accumulations.count; i++) {
        const Accumulation *use = &request->accumulations.items[i];
        if (!use->chosen && !(use->kind->serves & request->needs))
            continue;
        for (size_t k = 0; k < columns->count; k++)
            if (columns->items[k].source == i)
                columns->items[k].source = kept;
        request->accumulations.items[kept++] = *use;
    }
    request->accumulations.count = kept;
}

enum { PIXEL_DECIMALS = 3, RATIO_DECIMALS = 6 };

Cell blank_cell(const Request *request, Unit unit)
{
    switch (unit) {
    case UNIT_COUNT:
    case UNIT_HOLES:
        return cell_integer(0);
    case UNIT_PIXELS:
    case UNIT_ANGLE:
        return cell_real(0, PIXEL_DECIMALS);
    case UNIT_RATIO:
        return cell_real(0, RATIO_DECIMALS);
    case UNIT_METRES:
        return cell_real(0, georef_decimals(request->georef).metres);
    case UNIT_SQUARE_METRES:
        return cell_real(0, georef_decimals(request->georef).square_metres);
    case UNIT_MAP:
        return cell_real(0, georef_decimals(request->georef).map);
    case UNIT_LONLAT:
        return cell_real(0, georef_decimals(request->georef).degrees);
    case UNIT_SAMPLE:
        return sample_cell(request->image->type, 0);
    default:
        return cell_text("");
    }
}

static bool start(Accumulation *use, Request *request)
{
    const Accumulator *kind = use->kind;
    for (size_t i = 0; i < column_count(kind); i++)
        if (use->chosen >> i & 1)
            use->cells[i] = blank_cell(request, kind->columns[i].unit);
    if (kind->open && !kind->open(use))
        return false;
    if (kind->collect) {
        request->needs |= NEED_LABELS;
        return true;
    }
    use->offset = request->extras_size;
    request->extras_size += use->size;
    return request->extras_size <= EXTRAS_MOST_BYTES ||
           status_misuse(&request->job->status, "these columns need too many sums at once");
}

bool columns_choose(ColumnList *columns, ColumnList *painted, Request *request)
{
    Status *status = &request->job->status;
    const char *list = request->options.columns;
    ColumnList offered = {0};
    list_offered(&offered, request);
    bool fine = status_ok(status) &&
                (list ? add_listed(columns, &offered, list, status)
                      : add_defaults(columns, &offered, request)) &&
                add_painted(columns, &offered, request) && add_needs(columns, request);
    array_free(&offered);
    keep_wanted(columns, request);
    for (size_t i = 0; i < request->accumulations.count && fine; i++)
        fine = start(&request->accumulations.items[i], request);
    if (!fine)
        return false;
    size_t paints = request->options.paint_count;
    columns->count -= paints;
    return array_append(painted, columns->items + columns->count, paints, status);
}

void columns_free(ColumnList *columns, Request *request)
{
    for (size_t i = 0; i < request->accumulations.count; i++) {
        Accumulation *use = &request->accumulations.items[i];
        if (use->state)
            use->kind->close(use);
        spool_free(&use->totals[0]);
        spool_free(&use->totals[1]);
    }
    array_free(&request->accumulations);
    array_free(columns);
}
