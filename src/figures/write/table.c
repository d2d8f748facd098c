#include "figures/write/table.h"

#include "base/format.h"
#include "figures/write/csv_lines.h"
#include "figures/write/deal.h"
#include "table/gis/wkt.h"

#include <math.h>

enum { PROGRESS_FIGURES = 1 << 14 };

/* Figures stay where they are if the user has placed the blocks, if the method is the paper's, or
 * if more than their records belongs to them. */
static bool may_deal(const Request *request, const mathull_output *output)
{
    const Job *job = request->job;
    return job->size > 1 && !job_has_fixed_grid(job) && request->image->source_count &&
           request->options.method == MATHULL_FIGURES_MERGE && !table_goes_to_caller(output) &&
           request->partition.bands == 1 && !(request->needs & NEED_LABELS);
}

bool figure_table_open(FigureTable *rows, const Request *request, const mathull_output *output)
{
    Job *job = request->job;
    size_t count = rows->columns.count;
    rows->deals = may_deal(request, output);
    rows->request = rows->shapes.request = request;
    rows->fields = memory_new(count, sizeof *rows->fields, &job->status);
    rows->cells = memory_new(count, sizeof *rows->cells, &job->status);
    for (size_t i = 0; i < count && rows->fields && rows->cells; i++) {
        const NamedColumn *named = &rows->columns.items[i];
        const Column *column = named->column;
        const Cell *accumulated = accumulated_cell(request, named);
        rows->cells[i] = accumulated ? *accumulated : blank_cell(request, column->unit);
        rows->fields[i] = (Field){named->name, rows->cells[i].type};
        if (unit_is_empty(request, column->unit))
            rows->cells[i].type = MATHULL_CELL_EMPTY;
    }
    TableSpec spec = {.layer = "figures",
                      .fields = rows->fields,
                      .field_count = count,
                      .shapes = shapes_kind(request),
                      .georef = request->georef,
                      .in_block_order = rows->deals,
                      .block = &request->partition.block};
    rows->table = table_open(job, output, &spec);
    return rows->table;
}

/* A hull's own order is clockwise on the screen, so it is walked backwards. */
static const char *extreme_points(FigureTable *rows, const Figure *figure)
{
    Status *status = &rows->request->job->status;
    if (!record_read_hull(figure->hull, key_point(figure->piece.first), &rows->corners, status) ||
        !array_reserve(&rows->text, rows->corners.count * 20 + FORMAT_ROOM, status))
        return "";
    Hull hull = hull_view(&rows->corners);
    size_t rightmost = 0;
    for (size_t i = 1; i < hull.count; i++) {
        Point step = point_minus(hull.corners[i], hull.corners[rightmost]);
        if (step.x > 0 || (step.x == 0 && step.y > 0))
            rightmost = i;
    }
    char *at = (char *)rows->text.items;
    for (size_t i = 0; i < hull.count; i++) {
        Point corner = hull.corners[(rightmost + hull.count - i) % hull.count];
        at = format_integer(at, corner.x);
        *at++ = ' ';
        at = format_integer(at, corner.y);
        *at++ = i + 1 < hull.count ? ';' : 0;
    }
    return (const char *)rows->text.items;
}

static const char *well_known_text(FigureTable *rows, const Shape *shape)
{
    const Request *request = rows->request;
    rows->wkt.count = 0;
    bool made = shape && wkt_append(&rows->wkt, shape, request->georef, &request->job->status);
    return made ? (const char *)rows->wkt.items : "";
}

static void fill_cells(FigureTable *rows, const Figure *figure, const Measures *measures,
                       const Shape *shape)
{
    for (size_t i = 0; i < rows->columns.count; i++) {
        const Column *column = rows->columns.items[i].column;
        const Cell *accumulated = accumulated_cell(rows->request, &rows->columns.items[i]);
        Cell *cell = &rows->cells[i];
        if (accumulated) {
            *cell = *accumulated;
            continue;
        }
        memcpy(&cell->as, (const char *)measures + column->offset, sizeof cell->as.integer);
        if (column->unit < UNIT_LONLAT)
            continue;
        if (column->unit == UNIT_LONLAT)
            cell->type = isnan(cell->as.real) ? MATHULL_CELL_EMPTY : MATHULL_CELL_REAL;
        else if (column->unit == UNIT_SAMPLE)
            cell->as = sample_cell(rows->request->image->type, figure->piece.value).as;
        else if (column->unit == UNIT_WKT)
            cell->as.text = well_known_text(rows, shape);
        else
            cell->as.text = extreme_points(rows, figure);
    }
}

static double fraction_done(const Store *store, const Figure *figure)
{
    return (double)figure->next_place / (double)store->settled;
}

void figure_table_write(FigureTable *rows, Store *store, mathull_figures_summary *summary)
{
    const Request *request = rows->request;
    Job *job = request->job;
    if (rows->deals)
        store_deal(store);
    counters_phase(&job->counters, "measure");
    Measurer measurer;
    Measures measures = {0};
    enum { FIGURES, PIXELS };
    int64_t totals[2] = {0};
    size_t bands = (size_t)request->partition.bands;
    size_t wave = 1;
    measurer_open(&measurer, request);
    CsvLines *lines =
        table_is_csv(rows->table) ? csv_lines_open(request, &rows->columns, rows->cells) : NULL;
    for (Figure figure = {0}; store_next(store, &figure);) {
        for (; wave < MIN(figure.next_line, bands); wave++)
            table_next_wave(rows->table);
        uint64_t key = (uint64_t)key_row(figure.piece.first);
        if (lines) {
            csv_lines_expect(lines, store, &figure);
            csv_lines_add(lines, &measurer, &figure, table_room_for_line(rows->table, key));
        } else if (measure_figure(&measurer, &figure, &measures)) {
            const Shape *shape = shapes_next(&rows->shapes, &figure, &measurer, &measures.hull);
            fill_cells(rows, &figure, &measures, shape);
            table_add(rows->table, key, rows->cells, shape);
        }
        totals[PIXELS] += figure.piece.sums.pixels;
        if (++totals[FIGURES] % PROGRESS_FIGURES == 0)
            job_progress(job, "measure", fraction_done(store, &figure));
    }
    for (; wave < bands; wave++)
        table_next_wave(rows->table);
    free(lines);
    measurer_close(&measurer);
    topo_sum(job->topo, totals, COUNT_OF(totals));
    summary->figures = totals[FIGURES];
    summary->pixels = totals[PIXELS];
    summary->left_out = store->total - totals[FIGURES];
}

void figure_table_close(FigureTable *rows)
{
    shapes_free(&rows->shapes);
    table_close(&rows->table);
    free(rows->fields);
    free(rows->cells);
    array_free(&rows->text);
    array_free(&rows->wkt);
    array_free(&rows->corners);
}
