/* Georeferencing as a file states it. Reading it is cheap: PROJ is not consulted. */
#ifndef GEO_GEOTAGS_H
#define GEO_GEOTAGS_H

#include "base/buffer.h"

#include <tiffio.h>

typedef struct {
    bool has_transform;
    /* As in GDAL: the corner (col, row) lies at x = t[0] + col t[1] + row t[2],
     * y = t[3] + col t[4] + row t[5]. */
    double transform[6];
    Buffer crs; /* flat bytes, so that they can travel; empty if the file names none */
} GeoTags;

/* Teaches libtiff the GeoTIFF tags. Call it before opening a file. */
void geotags_register(void);

/* From the current directory of `tiff`, or from the files beside `path`. */
bool geotags_read(GeoTags *tags, TIFF *tiff, const char *path, Status *status);

/* Whether the coordinate systems are the same. If not, `difference` names both. */
bool geotags_same_crs(const GeoTags *a, const GeoTags *b, char *difference, size_t size);

void geotags_free(GeoTags *tags);

#endif
