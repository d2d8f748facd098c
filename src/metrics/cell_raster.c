#include "metrics/cell_raster.h"

#include "table/table_format.h"

#include <math.h>
#include <strings.h>

bool cell_raster_is_named_by(const char *path)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    return dot && (strcasecmp(dot, ".tif") == 0 || strcasecmp(dot, ".tiff") == 0);
}

bool cell_raster_open(CellRaster *raster, const char *path, const KindImage *kinds,
                      const Division *division, const Partition *pixels, const MetricChoice *choice)
{
    Job *job = kinds->job;
    *raster = (CellRaster){job, .geotags = kinds->image.geotags};
    for (size_t i = 0; i < choice->count; i++)
        if (choice->items[i]->unit >= METRIC_COUNT)
            raster->measures.items[raster->measures.count++] = choice->items[i];
    if (!raster->measures.count)
        status_misuse(&job->status, "%s: none of the columns is a measure to make a band of", path);
    for (int axis = 0; axis < 6; axis += 3) {
        raster->geotags.transform[axis + 1] *= division->cell_width;
        raster->geotags.transform[axis + 2] *= division->cell_height;
    }
    division_partition(division, pixels, job->topo->block, &raster->partition, &job->status);
    RasterSpec spec = {.width = division->cols,
                       .height = division->rows,
                       .type = MATHULL_FLOAT32,
                       .partition = &raster->partition,
                       .geotags = &raster->geotags,
                       .nodata = "nan",
                       .fill = RASTER_NAN_32};
    raster->out = job_agree(job) ? raster_out_open(job, path, &spec) : NULL;
    return raster->out;
}

static size_t band_count(const CellRaster *raster)
{
    return raster->measures.count * raster->classes;
}

static void add_name(CellRaster *raster, const char *column, const Legend *classes, size_t class)
{
    char suffix[FORMAT_ROOM + 2] = "";
    if (classes) {
        Cell value = legend_cell(classes, class);
        *suffix = '_';
        *format_number_cell(suffix + 1, &value) = 0;
    }
    if (buffer_printf(&raster->name_texts, &raster->job->status, "%s%s", column, suffix))
        raster->name_texts.count++;
}

/* A TIFF needs a band, even if no pixel is valid. */
void cell_raster_name_bands(CellRaster *raster, const Legend *classes)
{
    Status *status = &raster->job->status;
    if (classes && !legend_count(classes))
        classes = NULL;
    raster->classes = classes ? legend_count(classes) : 1;
    size_t bands = band_count(raster);
    if (bands > RASTER_MOST_BANDS) {
        status_fail(status,
                    "%zu columns of %zu classes are more than the %d bands that a TIFF can have; "
                    "choose some with --columns",
                    raster->measures.count, raster->classes, RASTER_MOST_BANDS);
        return;
    }
    for (size_t band = 0; band < bands; band++)
        add_name(raster, raster->measures.items[band / raster->classes]->name, classes,
                 band % raster->classes);
    for (size_t at = 0; at < raster->name_texts.count && status_ok(status);) {
        const char *name = (const char *)raster->name_texts.items + at;
        array_push(&raster->names, name, status);
        at += strlen(name) + 1;
    }
    raster->rows = memory_new(bands, sizeof *raster->rows, status);
    raster_out_spec(raster->out)->bands = bands;
    raster_out_spec(raster->out)->band_names = raster->names.items;
}

static void end_row(CellRaster *raster)
{
    for (size_t band = 0; raster->rows && band < band_count(raster); band++) {
        RunView row = run_list_view(&raster->rows[band]);
        if (row.count)
            raster_out_band_runs(raster->out, band,
                                 &(RunRow){raster->y, row.count, row.runs, .values = row.values});
        run_list_clear(&raster->rows[band]);
    }
}

void cell_raster_add(CellRaster *raster, Corner cell, size_t class, const MetricValues *values)
{
    if (cell.y != raster->y)
        end_row(raster);
    raster->y = cell.y;
    Run run = {cell.x, cell.x + 1};
    for (size_t i = 0; i < raster->measures.count && job_ok(raster->job); i++) {
        float value = (float)metric_value(raster->measures.items[i], values);
        uint64_t sample = sample_load((const uint8_t *)&value, sizeof value);
        if (isfinite(value))
            run_list_append(&raster->rows[i * raster->classes + class], (RunView){&run, &sample, 1},
                            &raster->job->status);
    }
}

void cell_raster_close(CellRaster *raster)
{
    end_row(raster);
    raster_out_close(&raster->out);
    for (size_t band = 0; raster->rows && band < band_count(raster); band++)
        run_list_free(&raster->rows[band]);
    free(raster->rows);
    partition_free(&raster->partition);
    array_free(&raster->name_texts);
    array_free(&raster->names);
}
