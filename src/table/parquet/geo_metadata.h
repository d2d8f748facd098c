/* The JSON that makes a Parquet file GeoParquet 1.1. */
#ifndef TABLE_PARQUET_GEO_METADATA_H
#define TABLE_PARQUET_GEO_METADATA_H

#include "table/gis/extent.h"
#include "table/table_format.h"

#define GEOMETRY_COLUMN "geometry"
#define BBOX_COLUMN "bbox"

/* Of the shapes that were written. */
typedef struct {
    Extent extent;
    uint64_t kinds; /* a bit for each ShapeKind */
} ShapeSummary;

Combine shape_summary_join;

void geo_metadata_append(Buffer *json, const Encoder *encoder, const ShapeSummary *shapes);

#endif
