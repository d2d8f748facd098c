/* An image's place on the Earth: its geotags, resolved by PROJ. Places are given in pixel
 * coordinates, in which (0, 0) is the top-left corner of the first pixel. */
#ifndef GEO_GEOREF_H
#define GEO_GEOREF_H

#include "geo/crs.h"
#include "geo/geotags.h"
#include "geometry/hull.h"
#include "job/job.h"

typedef struct Ground Ground;

typedef enum {
    GROUND_NONE,      /* no transform */
    GROUND_UNITLESS,  /* a transform, but nothing says what its unit is: no metres */
    GROUND_PROJECTED, /* planar */
    GROUND_GEOGRAPHIC /* on the ellipsoid */
} GroundKind;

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
Ground *ground_open(Job *job, const GeoTags *tags, int32_t width, int32_t height, const char *name);
void ground_close(Ground **ground);

GroundKind ground_kind(const Ground *ground);
const Crs *ground_crs(const Ground *ground);

/* The first call of either may take PROJ tens of milliseconds, so ask only if the answer matters.
 * The system has been through crs_complete, whose failure is the job's. */
const Crs *ground_complete_crs(const Ground *ground);
bool ground_has_lonlat(const Ground *ground);

/* As in GeoTags. Without a transform, the identity. */
const double *ground_transform(const Ground *ground);

/* Whether `row` alone decides a pixel's size. False only for a rotated geographic grid. */
bool ground_rows_are_uniform(const Ground *ground);

/* A notice if planar areas here are far from true ones, as in Web Mercator. */
void ground_warn_of_distortion(const Ground *ground);

/* The same everywhere in a projected CRS. In a geographic one, that of the tangent plane. */
Metric ground_metric(const Ground *ground, Spot pixel);

/* `row` may be the image's height, for the last bottom edge. */
RowMeasure ground_row(const Ground *ground, int32_t row);

/* Square metres of a hull whose corners are offsets from `origin`. */
double ground_hull_area(const Ground *ground, Hull hull, Spot origin);

Spot ground_to_map(const Ground *ground, Spot pixel);

/* Degrees on WGS 84, longitudes from -180 to 180; or NaN where there are none. */
Spot ground_to_lonlat(const Ground *ground, Spot pixel);

/* Decimals that resolve 0.0005 of a pixel, and at least three. */
typedef struct {
    int map, degrees, metres, square_metres;
} GroundDecimals;

GroundDecimals ground_decimals(const Ground *ground);

#endif
