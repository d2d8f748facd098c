/* A coordinate system: the horizontal part of what GeoTIFF keys define, as PROJ understands it. */
#ifndef GEO_CRS_H
#define GEO_CRS_H

#include "geo/ellipsoid.h"
#include "geo/geokeys.h"
#include "geo/libraries.h"

typedef enum {
    CRS_UNKNOWN,
    CRS_LOCAL, /* a plane with a unit, but no place on the Earth */
    CRS_PROJECTED,
    CRS_GEOGRAPHIC
} CrsKind;

typedef struct {
    CrsKind kind;
    double unit;         /* in metres, or in degrees if geographic */
    Ellipsoid ellipsoid; /* if projected or geographic */
    bool is_left_handed; /* its axes show the Earth in a mirror, as Krovak's south and west do */
    int familiar_code;   /* in EPSG, if it is WGS 84 or one of its UTM zones */
    Proj *proj;          /* NULL until it is needed */
    PJ *object;          /* NULL if unknown, or familiar and not yet complete */
    PJ *to_wgs84;
} Crs;

enum { CRS_DESCRIPTION_SIZE = 400 };

/* These fail only if PROJ or its database is missing. Close the system whatever they return. PROJ
 * takes longer to start than many a job to run, so a familiar system does without it. */
bool crs_open(Crs *crs, const GeoKeys *keys, Status *status);
bool crs_open_code(Crs *crs, int code, Status *status);
void crs_close(Crs *crs);

/* 0 if it has none. */
int crs_epsg(const Crs *crs);

/* Whether there is a way to WGS 84. To be called once, before crs_to_wgs84. */
bool crs_seek_wgs84(Crs *crs, Status *status);

/* From x and y as a GeoTIFF orders them to degrees of longitude and latitude, or to infinity. */
Spot crs_to_wgs84(const Crs *crs, Spot map);

/* Tells the places on a projected map that show the Earth from those beyond its rim. */
typedef struct {
    const Crs *crs;
    PJ *to_lonlat; /* on the system's own datum; or NULL, and every place counts as on the Earth */
    bool repeats;  /* to the east and west, as a cylindrical projection does */
} CrsDomain;

CrsDomain crs_domain_open(const Crs *crs);
bool crs_domain_holds(const CrsDomain *domain, Spot map);
void crs_domain_close(CrsDomain *domain);

/* Of a projected system: planar area over true area at each place, or NaN off the Earth. It is 1
 * everywhere in an equal-area projection. */
void crs_area_scales(const Crs *crs, const Spot *places, double *scales, size_t count);

/* Looks a familiar system up after all, as the functions below need. */
bool crs_complete(Crs *crs, Status *status);

bool crs_same(const Crs *a, const Crs *b);
const char *crs_name(const Crs *crs);

/* One line: its name, and its EPSG code or its parameters. */
void crs_describe(const Crs *crs, char text[CRS_DESCRIPTION_SIZE]);

/* WKT 1 if that can express it, else WKT 2; or NULL. The text lasts until the next call. */
const char *crs_wkt(const Crs *crs);

/* PROJJSON, or NULL. It lasts as long. */
const char *crs_projjson(const Crs *crs);

#endif
