/* The columns of a Parquet file, and the footer that describes them and every row group. */
#ifndef TABLE_PARQUET_FOOTER_H
#define TABLE_PARQUET_FOOTER_H

#include "table/parquet/chunk.h"
#include "table/parquet/geo_metadata.h"
#include "table/parquet/thrift.h"

/* After the table's fields, if it has shapes: the geometry, and xmin, ymin, xmax and ymax. */
enum { BBOX_COLUMNS = 4, SHAPE_COLUMNS = 1 + BBOX_COLUMNS };

size_t parquet_column_count(const TableSpec *spec);
Field parquet_column(const TableSpec *spec, size_t column);

typedef struct {
    int64_t number, rows;
    ChunkFacts chunks[]; /* for each column, as they follow each other in the file */
} GroupFacts;

/* A footer is its start, its groups and its end. The groups need not share the others' Thrift. */
void footer_start(Thrift *thrift, const TableSpec *spec, int64_t rows, size_t groups);
void footer_group(Thrift *thrift, const TableSpec *spec, const GroupFacts *group, int64_t offset);
void footer_end(Thrift *thrift, const Encoder *encoder, const ShapeSummary *shapes);

#endif
