/* Georeferencing as a file states it. Reading it is cheap: PROJ is not consulted. */
#ifndef GEO_GEOTAGS_H
#define GEO_GEOTAGS_H

#include "geo/crs.h"

#include <tiffio.h>

typedef struct {
    /* What the file has that is not used, or not as the standard says. */
    bool has_control_points, has_prj, has_negative_scale;

    bool has_transform;
    /* As in GDAL: the corner (col, row) lies at x = t[0] + col t[1] + row t[2],
     * y = t[3] + col t[4] + row t[5]. */
    double transform[6];
    Buffer crs; /* packed GeoKeys: flat bytes, so that they can travel. May be empty. */
} GeoTags;

/* From the current directory of `tiff`, which is page `page` from 0, and from the files beside
 * `path`. As in GDAL, an .aux.xml overrides the tags, and a world file serves if neither has a
 * transform. */
bool geotags_read(GeoTags *tags, TIFF *tiff, const char *path, int page, Status *status);

/* With the system of this EPSG code. One that PROJ does not know is a misuse. */
bool geotags_make(GeoTags *tags, const double transform[6], int epsg, Status *status);

/* Keys that name a system by its EPSG code, or else as WKT in a citation. */
bool geotags_pack_system(const Crs *crs, Buffer *flat, Status *status);

/* Sets the tags that give the directory being written this transform and coordinate system. */
bool geotags_write(const GeoTags *tags, TIFF *tiff, Status *status);

/* Whether the coordinate systems are the same. If not, `difference` names both. PROJ is asked only
 * if the keys differ in more than their citations. */
bool geotags_same_crs(const GeoTags *a, const GeoTags *b, char *difference, size_t size);

void geotags_free(GeoTags *tags);

#endif
