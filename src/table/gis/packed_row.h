/* A row as it waits and travels until it is written: after its size, a bit for each cell
 * that is not empty, those cells, and the shape if there is one. An outline's corners are steps
 * from each to the next, at an eighth of their size in well-known binary. */
#ifndef TABLE_GIS_PACKED_ROW_H
#define TABLE_GIS_PACKED_ROW_H

#include "table/row_groups.h"

/* Refuses a row that no page of Parquet can hold. */
void packed_row_append(Encoder *encoder, const Cell *cells, const Shape *shape, Buffer *out);

/* The same for a row whose shape travels apart. */
void packed_row_append_cells(Encoder *encoder, const Cell *cells, const Shape *shape, Buffer *out);

/* Zeroed but for its cells, one to a field, it is ready. */
typedef struct {
    Cell *cells; /* empty, or of their field's type */
    Shape shape; /* may be empty */
    bool shape_is_apart;
    ARRAY(Ring) rings;
    ARRAY(Corner) corners;
    ARRAY(Spot) spots;
} UnpackedRow;

/* Its texts point into `packed`. */
bool packed_row_read(UnpackedRow *row, const uint8_t *packed, const TableSpec *spec,
                     Status *status);

void unpacked_row_free(UnpackedRow *row);

#endif
