/* A GeoPackage 1.2 with one layer, written from start to end by one rank. SQLite makes the small
 * tables, and the large ones are appended as pages. Its bytes depend on the rows alone: it does not
 * even tell the time. */
#ifndef TABLE_GIS_GPKG_FILE_H
#define TABLE_GIS_GPKG_FILE_H

#include "job/outfile.h"
#include "table/gis/rtree.h"
#include "table/table.h"

typedef struct GpkgFile GpkgFile;

/* The number by which the file and each of its geometries name the coordinate system. */
int32_t gpkg_srs_id(const Georef *georef);

/* The arguments must outlive it. Failures are the job's. Close it whatever happens. */
GpkgFile *gpkg_file_open(OutFile *out, const TableSpec *spec);

/* A row is this and then its record, without alignment. */
typedef struct {
    size_t size;   /* of the record */
    Extent extent; /* of its shape, or of nothing */
} GpkgRowHead;

/* The next bytes of the rows, which may be cut anywhere. */
void gpkg_file_add(GpkgFile *file, const uint8_t *rows, size_t size);

/* Closes `out` too. Accepts NULL. */
void gpkg_file_close(GpkgFile *file);

#endif
