/* The GeoTIFF keys of a file, checked once and kept as flat bytes. Nothing here touches a file. */
#ifndef GEO_GEOKEYS_H
#define GEO_GEOKEYS_H

#include "base/buffer.h"

#include <geotiff.h>
#include <geovalues.h>

/* A view. The first three are the arrays of GeoTIFF's three key tags. */
typedef struct {
    const uint16_t *directory;
    const double *numbers;
    const char *text;
    size_t directory_count, number_count, text_size;

    const char *definition; /* from a side file, mostly as WKT; it overrides the keys. Or NULL. */
} GeoKeys;

/* Replaces `flat` by the keys that are well formed, or by nothing if there is nothing to keep. The
 * raster type becomes PixelIsArea, as in every transform of this program. */
bool geokeys_pack(const GeoKeys *keys, Buffer *flat, Status *status);

/* Of packed keys. Their text has a terminator. */
GeoKeys geokeys_view(const Buffer *flat);

/* These accept any arrays. An absent key gives 0, NaN or false. */
int geokeys_code(const GeoKeys *keys, geokey_t id);
double geokeys_number(const GeoKeys *keys, geokey_t id);
bool geokeys_text(const GeoKeys *keys, geokey_t id, char *text, size_t size);

/* The key's EPSG code, or 0 if it is absent or user-defined. */
int geokeys_epsg(const GeoKeys *keys, geokey_t id);

/* Whether there is a key with an id from `first` to `last`. */
bool geokeys_any(const GeoKeys *keys, geokey_t first, geokey_t last);

/* Whether both define their horizontal system in the same words, citations aside. */
bool geokeys_match(const GeoKeys *a, const GeoKeys *b);

/* ArcGIS and GDAL put WKT in a citation, after these words, if keys cannot express a system. */
#define GEOKEYS_WKT_PREFIX "ESRI PE String = "

#endif
