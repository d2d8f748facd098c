#include "metrics/writer.h"

#include "base/format.h"
#include "base/sized.h"

#include <math.h>

/* A coarse map of a continent has little of anything to the hectare. */
enum { RATIO_DECIMALS = 6, DENSITY_DECIMALS = 10, HECTARE_DIGITS = 4 };

static Cell blank_metric(const MetricWriter *writer, MetricUnit unit)
{
    GeorefDecimals decimals = georef_decimals(writer->patches->request.georef);
    switch (unit) {
    case METRIC_ZONE:
        return sample_cell(writer->kinds->zones.type, 0);
    case METRIC_CLASS:
        return sample_cell(writer->kinds->classes.type, 0);
    case METRIC_HECTARES:
        return cell_real(0, MIN(decimals.square_metres + HECTARE_DIGITS, FORMAT_MOST_DECIMALS));
    case METRIC_METRES:
        return cell_real(0, MAX(decimals.metres, RATIO_DECIMALS));
    case METRIC_DENSITY:
        return cell_real(0, DENSITY_DECIMALS);
    case METRIC_RATIO:
        return cell_real(0, RATIO_DECIMALS);
    default:
        return cell_integer(0);
    }
}

static bool open_table(MetricWriter *writer, const mathull_output *output)
{
    const Request *request = &writer->patches->request;
    const MetricChoice *choice = writer->choice;
    bool has_cells = writer->division->kind == DIVISION_CELLS;
    for (size_t i = 0; i < choice->count; i++) {
        writer->blanks[i] = blank_metric(writer, choice->items[i]->unit);
        writer->fields[i] = (Field){choice->items[i]->name, writer->blanks[i].type};
    }
    TableSpec spec = {.layer = "metrics",
                      .fields = writer->fields,
                      .field_count = choice->count,
                      .shapes =
                          has_cells && table_wants_shapes(output) ? SHAPE_POLYGON : SHAPE_NONE,
                      .georef = request->georef,
                      .block = has_cells ? &request->partition.block : NULL};
    writer->table = table_open(request->job, output, &spec);
    return writer->table;
}

bool metric_writer_open(MetricWriter *writer, const mathull_output *output)
{
    mathull_output own;
    sized_read(&own, sizeof own, output);
    writer->formulas = (Formulas){&writer->patches->scales, .work = writer->choice->work};
    if (table_goes_to_caller(output) || !cell_raster_is_named_by(own.path))
        return open_table(writer, output);
    if (writer->division->kind != DIVISION_CELLS)
        return status_misuse(&writer->kinds->job->status,
                             "%s: a raster of metrics needs --cells, which are its pixels",
                             own.path);
    return cell_raster_open(&writer->raster, own.path, writer->kinds, writer->division,
                            &writer->patches->request.partition, writer->choice);
}

void metric_writer_begin(MetricWriter *writer)
{
    if (!writer->table)
        cell_raster_name_bands(
            &writer->raster, writer->level == MATHULL_LEVEL_CLASS ? &writer->kinds->classes : NULL);
}

static Corner place_of_cell(const Division *division, uint64_t landscape)
{
    return (Corner){(int32_t)(landscape % (uint64_t)division->cols),
                    (int32_t)(landscape / (uint64_t)division->cols)};
}

static Cell metric_cell(const MetricWriter *writer, size_t i, uint64_t kind,
                        const MetricValues *values)
{
    const MetricColumn *column = writer->choice->items[i];
    double value = metric_value(column, values);
    switch (column->unit) {
    case METRIC_CELL_COL:
        return cell_integer(place_of_cell(writer->division, kind_landscape(kind)).x);
    case METRIC_CELL_ROW:
        return cell_integer(place_of_cell(writer->division, kind_landscape(kind)).y);
    case METRIC_ZONE:
        return legend_cell(&writer->kinds->zones, kind_landscape(kind));
    case METRIC_CLASS:
        return legend_cell(&writer->kinds->classes, kind_class(kind));
    case METRIC_COUNT:
        return cell_integer((int64_t)value);
    default:
        return isfinite(value) ? cell_real(value, writer->blanks[i].decimals) : cell_empty();
    }
}

/* The last squares stick out of the image, but not in degrees, where the globe may end with it. */
static void find_corners(const MetricWriter *writer, Box cell, Spot corners[4])
{
    bool is_cut = georef_kind(writer->patches->request.georef) == GEOREF_GEOGRAPHIC;
    double right = is_cut ? cell.right : (double)cell.left + writer->division->cell_width;
    double bottom = is_cut ? cell.bottom : (double)cell.top + writer->division->cell_height;
    corners[0] = (Spot){cell.left, cell.top};
    corners[1] = (Spot){right, cell.top};
    corners[2] = (Spot){right, bottom};
    corners[3] = (Spot){cell.left, bottom};
}

static void add_row(MetricWriter *writer, uint64_t kind, const MetricValues *values)
{
    uint64_t landscape = kind_landscape(kind);
    if (!writer->table) {
        cell_raster_add(&writer->raster, place_of_cell(writer->division, landscape),
                        kind_class(kind), values);
        return;
    }
    Cell cells[METRIC_MOST_COLUMNS];
    for (size_t i = 0; i < writer->choice->count; i++)
        cells[i] = metric_cell(writer, i, kind, values);
    if (writer->division->kind != DIVISION_CELLS) {
        table_add(writer->table, landscape, cells, NULL);
        return;
    }
    Box cell = division_cell(writer->division, landscape);
    Spot corners[4];
    find_corners(writer, cell, corners);
    Shape square = {SHAPE_POLYGON, 1, &(Ring){.count = COUNT_OF(corners)}, .spots = corners};
    table_add(writer->table, (uint64_t)cell.top, cells, &square);
}

void metric_writer_add(MetricWriter *writer, const Landscape *landscape)
{
    MetricValues values = {0};
    if (!formulas_begin(&writer->formulas, landscape, &writer->kinds->job->status))
        return;
    writer->landscapes++;
    if (writer->level == MATHULL_LEVEL_LANDSCAPE) {
        formulas_of_landscape(&writer->formulas, &values);
        add_row(writer, kind_of(landscape->number, 0), &values);
        return;
    }
    for (size_t i = 0; i < landscape->classes.count; i++) {
        formulas_of_class(&writer->formulas, i, &values);
        add_row(writer, landscape->classes.items[i].kind, &values);
    }
}

void metric_writer_close(MetricWriter *writer)
{
    table_close(&writer->table);
    cell_raster_close(&writer->raster);
    formulas_free(&writer->formulas);
}
