/* An image's place on the Earth: its geotags, resolved by PROJ. Places are given in pixel
 * coordinates, in which (0, 0) is the top-left corner of the first pixel. */
#ifndef GEO_GEOREF_H
#define GEO_GEOREF_H

#include "geo/crs.h"
#include "geo/geotags.h"
#include "geometry/hull.h"
#include "job/job.h"

typedef struct Georef Georef;

typedef enum {
    GEOREF_NONE,      /* no transform */
    GEOREF_UNITLESS,  /* a transform, but nothing says what its unit is: no metres */
    GEOREF_PROJECTED, /* planar */
    GEOREF_GEOGRAPHIC /* on the ellipsoid */
} GeorefKind;

/* Metres along the map's x and y axes for a step of one column, and for a step of one row. */
typedef struct {
    Spot col, row;
} Metric;

/* One pixel of an image row, in metres. Exact on the ellipsoid. */
typedef struct {
    double area, top_edge, side_edge;
} RowMeasure;

/* Not collective. `name` is the image's, for messages, and must outlive the result. NULL after a
 * failure. */
Georef *georef_open(Job *job, const GeoTags *tags, int32_t width, int32_t height, const char *name);
void georef_close(Georef **georef);

GeorefKind georef_kind(const Georef *georef);
const Crs *georef_crs(const Georef *georef);

/* The first call of either may take PROJ tens of milliseconds, so ask only if the answer matters.
 * The system has been through crs_complete, whose failure is the job's. */
const Crs *georef_complete_crs(const Georef *georef);
bool georef_has_lonlat(const Georef *georef);

/* As in GeoTags. Without a transform, the identity. */
const double *georef_transform(const Georef *georef);

/* Whether `row` alone decides a pixel's size. False only for a rotated geographic grid. */
bool georef_rows_are_uniform(const Georef *georef);

/* A notice if planar areas here are far from true ones, as in Web Mercator. */
void georef_warn_of_distortion(const Georef *georef);

/* The same everywhere in a projected CRS. In a geographic one, that of the tangent plane. */
Metric georef_metric(const Georef *georef, Spot pixel);

/* `row` may be the image's height, for the last bottom edge. */
RowMeasure georef_row(const Georef *georef, int32_t row);

/* Square metres of a hull whose corners are offsets from `origin`. */
double georef_hull_area(const Georef *georef, Hull hull, Spot origin);

Spot georef_to_map(const Georef *georef, Spot pixel);

/* Degrees on WGS 84, longitudes from -180 to 180; or NaN where there are none. */
Spot georef_to_lonlat(const Georef *georef, Spot pixel);

/* Decimals that resolve 0.0005 of a pixel, and at least three. */
typedef struct {
    int map, degrees, metres, square_metres;
} GeorefDecimals;

GeorefDecimals georef_decimals(const Georef *georef);

#endif
