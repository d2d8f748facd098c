/* A VRT that only places files side by side or over each other. It is read as the mosaic of those
 * files, as fast as a list of them and without GDAL. Nothing here is collective. */
#ifndef IMAGE_VRT_VRT_H
#define IMAGE_VRT_VRT_H

#include "image/source/source.h"

typedef struct {
    size_t name;               /* its place in the VRT's `names` */
    Box from, to;              /* in the file, and in the VRT */
    char skipped[NODATA_SIZE]; /* the value that lets what lies below show through; or empty */
} VrtFile;

typedef struct {
    bool is_plain; /* if not, only `names` is of use, and GDAL must read it */
    Buffer names;  /* of all files that it names, each with a terminator */

    int32_t width, height;
    SampleType type;
    int bands;
    BandNotes notes; /* of every band */
    bool has_colours;
    GeoTags geotags;
    ARRAY(VrtFile) files; /* from the bottom up */
} Vrt;

/* Leaves it empty if the file is no VRT. Free it whatever this returns. */
bool vrt_read(Vrt *vrt, const char *path, Status *status);

void vrt_free(Vrt *vrt);

#endif
