#include "geo/georef.h"

#include "base/format.h"
#include "geo/transform.h"

#include <math.h>

/* What PROJ works out when first asked, because most jobs never ask. */
typedef struct {
    Crs crs;
    bool way_is_sought, has_lonlat;
} Lazy;

struct Georef {
    Job *job;
    const char *name;
    GeorefKind kind;
    Spot size; /* in pixels */
    double transform[6];
    Spot col, row;   /* the step of a pixel in metres, or in degrees if geographic */
    double latitude; /* of the corner (0, 0), if geographic */
    Lazy *lazy;      /* points to the next member, and so may change in a const Ground */
    Lazy own;
};

static double length_of(Spot step)
{
    return sqrt(step.x * step.x + step.y * step.y);
}

static double area_of(Spot a, Spot b)
{
    return fabs(a.x * b.y - a.y * b.x);
}

static double latitude_at(const Georef *georef, Spot pixel)
{
    return georef->latitude + pixel.x * georef->col.y + pixel.y * georef->row.y;
}

/* Files in metres that claim to be in degrees are common enough. */
static bool misses_the_earth(const Georef *georef)
{
    double middle = latitude_at(georef, (Spot){georef->size.x / 2, georef->size.y / 2});
    return !(fabs(middle) <= 90);
}

static void place(Georef *georef)
{
    const double *t = georef->transform;
    double unit = georef->own.crs.unit;
    georef->kind = georef->own.crs.kind == CRS_GEOGRAPHIC ? GEOREF_GEOGRAPHIC
                   : georef->own.crs.kind == CRS_UNKNOWN  ? GEOREF_UNITLESS
                                                          : GEOREF_PROJECTED;
    georef->col = (Spot){t[1] * unit, t[4] * unit};
    georef->row = (Spot){t[2] * unit, t[5] * unit};
    georef->latitude = t[3] * unit;
    if (georef->kind == GEOREF_GEOGRAPHIC && misses_the_earth(georef)) {
        job_notice(georef->job, "%s: its latitudes lie beyond the poles, so there are no metres",
                   georef->name);
        georef->kind = GEOREF_UNITLESS;
    }
}

Georef *georef_open(Job *job, const GeoTags *tags, int32_t width, int32_t height, const char *name)
{
    Georef *georef = memory_new(1, sizeof *georef, &job->status);
    if (!georef)
        return NULL;
    *georef = (Georef){.job = job,
                       .name = name,
                       .size = {width, height},
                       .transform = {0, 1, 0, 0, 0, 1},
                       .lazy = &georef->own};
    GeoKeys keys = geokeys_view(&tags->crs);
    if (!tags->has_transform)
        return georef;
    if (crs_open(&georef->own.crs, &keys, &job->status)) {
        memcpy(georef->transform, tags->transform, sizeof georef->transform);
        place(georef);
    } else {
        georef_close(&georef);
    }
    return georef;
}

void georef_close(Georef **georef)
{
    if (*georef)
        crs_close(&(*georef)->own.crs);
    free(*georef);
    *georef = NULL;
}

GeorefKind georef_kind(const Georef *georef)
{
    return georef->kind;
}

const Crs *georef_crs(const Georef *georef)
{
    return &georef->own.crs;
}

const Crs *georef_complete_crs(const Georef *georef)
{
    crs_complete(&georef->lazy->crs, &georef->job->status);
    return &georef->own.crs;
}

const double *georef_transform(const Georef *georef)
{
    return georef->transform;
}

bool georef_rows_are_uniform(const Georef *georef)
{
    return georef->kind != GEOREF_GEOGRAPHIC || georef->col.y == 0;
}

Metric georef_metric(const Georef *georef, Spot pixel)
{
    if (georef->kind != GEOREF_GEOGRAPHIC)
        return (Metric){georef->col, georef->row};
    Spot degree = ellipsoid_degree(georef->own.crs.ellipsoid, latitude_at(georef, pixel));
    return (Metric){{georef->col.x * degree.x, georef->col.y * degree.y},
                    {georef->row.x * degree.x, georef->row.y * degree.y}};
}

RowMeasure georef_row(const Georef *georef, int32_t row)
{
    if (georef->kind != GEOREF_GEOGRAPHIC || !georef_rows_are_uniform(georef)) {
        Metric metric = georef_metric(georef, (Spot){georef->size.x / 2, row + 0.5});
        return (RowMeasure){area_of(metric.col, metric.row), length_of(metric.col),
                            length_of(metric.row)};
    }
    Ellipsoid ellipsoid = georef->own.crs.ellipsoid;
    double top = latitude_at(georef, (Spot){0, row});
    return (RowMeasure){fabs(georef->col.x * ellipsoid_strip(ellipsoid, top, georef->row.y)),
                        fabs(georef->col.x) * ellipsoid_degree(ellipsoid, top).x,
                        ellipsoid_line(ellipsoid, top, georef->row)};
}

static Spot step_to(const Georef *georef, Point from, Point to)
{
    Spot pixels = {(double)(to.x - from.x), (double)(to.y - from.y)};
    return (Spot){pixels.x * georef->col.x + pixels.y * georef->row.x,
                  pixels.x * georef->col.y + pixels.y * georef->row.y};
}

static double area_by_edges(const Georef *georef, Hull hull, double base)
{
    double sum = 0;
    for (size_t i = 0; i < hull.count; i++) {
        Point from = hull.corners[i];
        Point to = hull.corners[hull_next(hull, i)];
        sum += ellipsoid_under_line(georef->own.crs.ellipsoid, base,
                                    step_to(georef, hull.corners[0], from).y,
                                    step_to(georef, from, to));
    }
    return fabs(sum);
}

/* Its edges are straight in pixels, like the outline that it must enclose. */
double georef_hull_area(const Georef *georef, Hull hull, Spot origin)
{
    /* Up to this reach in latitude, the scale at the centroid errs by less than 1e-9. */
    const double small_degrees = 0.004;
    if (hull.count < 3)
        return 0;
    Point first = hull.corners[0];
    double twice = 0;
    double moment = 0;
    double reach = 0;
    for (size_t i = 2; i < hull.count; i++) {
        double part = int128_to_double(point_turn(first, hull.corners[i - 1], hull.corners[i]));
        double a = step_to(georef, first, hull.corners[i - 1]).y;
        double b = step_to(georef, first, hull.corners[i]).y;
        twice += part;
        moment += part * (a + b);
        reach = MAX(reach, MAX(fabs(a), fabs(b)));
    }
    double flat = twice / 2 * area_of(georef->col, georef->row);
    if (georef->kind != GEOREF_GEOGRAPHIC || twice == 0)
        return flat;
    double base =
        latitude_at(georef, (Spot){origin.x + (double)first.x, origin.y + (double)first.y});
    if (reach > small_degrees)
        return area_by_edges(georef, hull, base);
    Spot degree = ellipsoid_degree(georef->own.crs.ellipsoid, base + moment / (3 * twice));
    return flat * degree.x * degree.y;
}

Spot georef_to_map(const Georef *georef, Spot pixel)
{
    return transform_apply(georef->transform, pixel);
}

bool georef_has_lonlat(const Georef *georef)
{
    Lazy *lazy = georef->lazy;
    if (!lazy->way_is_sought && georef->kind >= GEOREF_PROJECTED)
        lazy->has_lonlat = crs_seek_wgs84(&lazy->crs, &georef->job->status);
    lazy->way_is_sought = true;
    return lazy->has_lonlat;
}

Spot georef_to_lonlat(const Georef *georef, Spot pixel)
{
    if (!georef_has_lonlat(georef))
        return (Spot){NAN, NAN};
    Spot at = georef_to_map(georef, pixel);
    if (georef->kind == GEOREF_GEOGRAPHIC) /* a grid of points overhangs the pole by half a pixel */
        at.y = latitude_clamp(at.y * georef->own.crs.unit) / georef->own.crs.unit;
    at = crs_to_wgs84(&georef->own.crs, at);
    if (!isfinite(at.x) || !isfinite(at.y))
        return (Spot){NAN, NAN};
    return (Spot){fabs(at.x) > 180 ? remainder(at.x, 360) : at.x, latitude_clamp(at.y)};
}

void georef_warn_of_distortion(const Georef *georef)
{
    enum { SAMPLES = 5 };          /* each way */
    const double tolerated = 0.01; /* UTM stays within 0.002 in its zone */
    Job *job = georef->job;
    if (georef->own.crs.kind != CRS_PROJECTED || !job->options.on_notice || !job_is_root(job))
        return;
    Spot places[SAMPLES * SAMPLES];
    double scales[SAMPLES * SAMPLES];
    for (int row = 0; row < SAMPLES; row++)
        for (int col = 0; col < SAMPLES; col++)
            places[row * SAMPLES + col] =
                georef_to_map(georef, (Spot){0.5 + (georef->size.x - 1) * col / (SAMPLES - 1),
                                             0.5 + (georef->size.y - 1) * row / (SAMPLES - 1)});
    crs_area_scales(&georef->own.crs, places, scales, COUNT_OF(places));
    double least = INFINITY;
    double most = 0;
    for (size_t i = 0; i < COUNT_OF(scales); i++) {
        least = isfinite(scales[i]) ? MIN(least, scales[i]) : least;
        most = isfinite(scales[i]) ? MAX(most, scales[i]) : most;
    }
    if (least >= 1 - tolerated && most <= 1 + tolerated)
        return;
    char low[FORMAT_ROOM];
    char high[FORMAT_ROOM];
    *format_real(low, least, 2) = '\0';
    *format_real(high, most, 2) = '\0';
    bool differ = strcmp(low, high) != 0;
    job_notice(job,
               "%s: areas in this projection are %s%s%s times those on the ground; for true "
               "metres, reproject with gdalwarp -t_srs",
               georef->name, low, differ ? " to " : "", differ ? high : "");
}

static int decimals_for(double pixel)
{
    int decimals = 3;
    while (pixel < 1 && decimals < FORMAT_MOST_DECIMALS) {
        pixel *= 10;
        decimals++;
    }
    return decimals;
}

GeorefDecimals georef_decimals(const Georef *georef)
{
    const double *t = georef->transform;
    double on_map = MIN(length_of((Spot){t[1], t[4]}), length_of((Spot){t[2], t[5]}));
    if (georef->kind < GEOREF_PROJECTED)
        return (GeorefDecimals){decimals_for(on_map), 3, 3, 3};
    Metric middle = georef_metric(georef, (Spot){georef->size.x / 2, georef->size.y / 2});
    double metres = MIN(length_of(middle.col), length_of(middle.row));
    double degrees = georef->kind == GEOREF_GEOGRAPHIC
                         ? on_map * georef->own.crs.unit
                         : metres / (WGS84_RADIUS * RADIANS_PER_DEGREE);
    return (GeorefDecimals){decimals_for(on_map), decimals_for(degrees), decimals_for(metres),
                            decimals_for(area_of(middle.col, middle.row))};
}
