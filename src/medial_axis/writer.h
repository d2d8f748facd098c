/* The outputs of the transform: the table, the raster of sides and the picture. */
#ifndef MEDIAL_AXIS_WRITER_H
#define MEDIAL_AXIS_WRITER_H

#include "medial_axis/transform.h"
#include "picture/picture.h"
#include "raster_out/raster_out.h"
#include "table/table.h"

#include <mathull/mat.h>

typedef struct {
    const Partition *partition;
    Georef *georef;
    Table *table;
    bool has_shapes;
    Picture *picture;
    RasterOut *raster;
    uint8_t *samples; /* a row of the raster, zero between calls */
    int sample_size;
    int64_t squares, largest_side; /* in this block */
} SquareWriter;

/* Collective. False on all ranks if any has failed. Close the writer whatever this returns. */
bool square_writer_open(SquareWriter *writer, Job *job, const Image *image,
                        const Partition *partition, const mathull_mat_options *options,
                        const mathull_output *output);

/* The picture's background. */
void square_writer_add_pixels(SquareWriter *writer, const RunRow *row);

/* A transform's taker. It needs every square if there is a raster. */
void square_writer_take(const SquareRow *row, void *writer);

/* Collective, also after a failure. */
void square_writer_close(SquareWriter *writer);

#endif
