/* A row whose shape is too long to hold. The rank that makes it also compresses the shape, as a
 * page of its own. The row then travels in pieces: its cells, a LongShape, and that page. */
#ifndef TABLE_PARQUET_LONG_ROW_H
#define TABLE_PARQUET_LONG_ROW_H

#include "table/gis/extent.h"
#include "table/parquet/compressor.h"
#include "table/table_format.h"

typedef struct {
    Extent extent;
    uint64_t kind; /* a ShapeKind */
    PageSizes sizes;
} LongShape;

void long_row_append(Encoder *encoder, PageCompressor *compressor, const Cell *cells,
                     const Shape *shape, Buffer *out);

#endif
