/* A GeoPackage 1.2 with one layer, written once from start to end by one rank. Its bytes depend on
 * the rows alone: it does not even tell the time. */
#ifndef TABLE_GIS_GPKG_FILE_H
#define TABLE_GIS_GPKG_FILE_H

#include "job/outfile.h"
#include "table/gis/rtree.h"
#include "table/table.h"

typedef struct GpkgFile GpkgFile;

/* The number by which the file and each of its geometries name the coordinate system. */
int32_t gpkg_srs_id(const Georef *georef);

/* The arguments must outlive it. Failures are the job's. Close it whatever happens. */
GpkgFile *gpkg_file_open(const OutFile *out, const TableSpec *spec);

/* The statement that adds a row, with a parameter for each field from 1. */
sqlite3_stmt *gpkg_file_fields(const GpkgFile *file);

/* Runs that statement. A geometry of size 0 is none, and then the extent does not count. */
void gpkg_file_add(GpkgFile *file, const uint8_t *geometry, size_t size, Extent extent);

/* Builds the spatial index, unless the job has failed. Accepts NULL. */
void gpkg_file_close(GpkgFile *file);

#endif
