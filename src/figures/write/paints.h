/* Rasters in which every figure's pixels hold its cell of a column. */
#ifndef FIGURES_WRITE_PAINTS_H
#define FIGURES_WRITE_PAINTS_H

#include "figures/columns/columns.h"
#include "figures/labels/label_reader.h"
#include "raster_out/raster_out.h"

typedef struct {
    RasterOut *raster;
    mathull_cell_type type;
    char nodata[24];

    Spool own;               /* the cells of this block's figures, by their numbers */
    ARRAY(uint64_t) foreign; /* the samples of other blocks' figures */
    Int128 least, most;      /* of integers */
} Paint;

/* Zeroed, it is empty. */
typedef struct {
    ColumnList columns; /* from columns_choose */
    ARRAY(Paint) each;
    ARRAY(uint64_t) samples; /* of one row */
} Paints;

/* Collective, before the scan. `like` gives the rasters' grid. False on all ranks if any has
 * failed. */
bool paints_open(Paints *paints, const Request *request, RasterSpec like);

/* Collective, once the accumulators have collected. The pixels follow, row by row. */
void paints_measure(Paints *paints, PieceLabels *labels);
void paints_add_row(Paints *paints, const LabelRow *row);

/* Collective, also after a failure, and harmless a second time. */
void paints_close(Paints *paints);

#endif
