/* Spells out as WKT 1 the system that GeoTIFF keys define piece by piece. */
#ifndef GEO_KEYS_WKT_H
#define GEO_KEYS_WKT_H

#include "geo/geokeys.h"
#include "geo/libraries.h"

enum { KEYS_WKT_SIZE = 8192, KEYS_NAME_SIZE = 256 };

typedef struct {
    char text[KEYS_WKT_SIZE]; /* empty if the keys give not even a unit */
    size_t length;
    bool is_on_earth; /* not merely a plane with a unit */

    double metres; /* in the unit of length; 0 if the keys name none */
    char unit_name[KEYS_NAME_SIZE];
} KeysWkt;

/* The keys must come from geokeys_view. */
void keys_wkt(KeysWkt *wkt, const GeoKeys *keys, const Proj *proj);

bool keys_are_geographic(const GeoKeys *keys);

#endif
