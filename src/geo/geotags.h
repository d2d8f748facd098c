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
    Buffer crs; /* packed GeoKeys: flat bytes, so that they can travel. May be empty. */
} GeoTags;

/* From the current directory of `tiff`, and from the files beside `path`. As in GDAL, an
 * .aux.xml overrides the tags, and a world file serves if neither has a transform. */
bool geotags_read(GeoTags *tags, TIFF *tiff, const char *path, Status *status);

/* With the system of this EPSG code. One that PROJ does not know is a misuse. */
bool geotags_make(GeoTags *tags, const double transform[6], int epsg, Status *status);

/* Sets the tags that give the directory being written this transform and coordinate system. */
bool geotags_write(const GeoTags *tags, TIFF *tiff, Status *status);

/* Whether the coordinate systems are the same. If not, `difference` names both. PROJ is asked only
 * if the keys differ in more than their citations. */
bool geotags_same_crs(const GeoTags *a, const GeoTags *b, char *difference, size_t size);

void geotags_free(GeoTags *tags);

#endif
