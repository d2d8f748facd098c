/* Turns the sums of landscapes into the rows of a table, or the pixels of a raster. */
#ifndef METRICS_WRITER_H
#define METRICS_WRITER_H

#include "metrics/cell_raster.h"
#include "metrics/patches.h"

/* Zeroed but for its first fields, it is ready to be opened. It must not move. */
typedef struct {
    const KindImage *kinds;
    const Division *division;
    const Patches *patches;
    const MetricChoice *choice;
    mathull_level level;

    Table *table; /* or else: */
    CellRaster raster;
    Field fields[METRIC_MOST_COLUMNS];
    Cell blanks[METRIC_MOST_COLUMNS];
    Formulas formulas;
    int64_t landscapes;
} MetricWriter;

/* Collective. False on all ranks if any has failed. Close it whatever this returns. */
bool metric_writer_open(MetricWriter *writer, const mathull_output *output);

/* Once the kinds are recorded. */
void metric_writer_begin(MetricWriter *writer);

/* Landscapes come in ascending order. A cell comes on the block of its first pixel. */
void metric_writer_add(MetricWriter *writer, const Landscape *landscape);

/* Collective. */
void metric_writer_close(MetricWriter *writer);

#endif
