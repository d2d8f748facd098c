#include "geo/geotags.h"

#include <xtiffio.h>

void geotags_register(void)
{
    XTIFFInitialize();
}

bool geotags_read(GeoTags *tags, TIFF *tiff, const char *path, Status *status)
{
    (void)path;
    uint16_t count = 0;
    double *scale = NULL;
    double *tie = NULL;
    if (TIFFGetField(tiff, TIFFTAG_GEOPIXELSCALE, &count, &scale) && count >= 2 &&
        TIFFGetField(tiff, TIFFTAG_GEOTIEPOINTS, &count, &tie) && count >= 6)
        *tags = (GeoTags){.has_transform = true,
                          .transform = {tie[3] - tie[0] * scale[0], scale[0], 0,
                                        tie[4] + tie[1] * scale[1], 0, -scale[1]}};
    return status_ok(status);
}

bool geotags_same_crs(const GeoTags *a, const GeoTags *b, char *difference, size_t size)
{
    snprintf(difference, size, "their GeoTIFF keys differ");
    return a->crs.count == b->crs.count &&
           (!a->crs.count || !memcmp(a->crs.items, b->crs.items, a->crs.count));
}

void geotags_free(GeoTags *tags)
{
    array_free(&tags->crs);
}
