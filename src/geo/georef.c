#include "geo/georef.h"

#include "base/format.h"
#include "geo/transform.h"

#include <math.h>

/* What PROJ works out when first asked, because most jobs never ask. */
typedef struct {
    Crs crs;
    bool way_is_sought, has_lonlat;
} Lazy;

struct Ground {
    Job *job;
    const char *name;
    GroundKind kind;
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

static double latitude_at(const Ground *ground, Spot pixel)
{
    return ground->latitude + pixel.x * ground->col.y + pixel.y * ground->row.y;
}

/* Files in metres that claim to be in degrees are common enough. */
static bool misses_the_earth(const Ground *ground)
{
    double middle = latitude_at(ground, (Spot){ground->size.x / 2, ground->size.y / 2});
    return !(fabs(middle) <= 90);
}

static void place(Ground *ground)
{
    const double *t = ground->transform;
    double unit = ground->own.crs.unit;
    ground->kind = ground->own.crs.kind == CRS_GEOGRAPHIC ? GROUND_GEOGRAPHIC
                   : ground->own.crs.kind == CRS_UNKNOWN  ? GROUND_UNITLESS
                                                          : GROUND_PROJECTED;
    ground->col = (Spot){t[1] * unit, t[4] * unit};
    ground->row = (Spot){t[2] * unit, t[5] * unit};
    ground->latitude = t[3] * unit;
    if (ground->kind == GROUND_GEOGRAPHIC && misses_the_earth(ground)) {
        job_notice(ground->job, "%s: its latitudes lie beyond the poles, so there are no metres",
                   ground->name);
        ground->kind = GROUND_UNITLESS;
    }
}

Ground *ground_open(Job *job, const GeoTags *tags, int32_t width, int32_t height, const char *name)
{
    Ground *ground = memory_new(1, sizeof *ground, &job->status);
    if (!ground)
        return NULL;
    *ground = (Ground){.job = job,
                       .name = name,
                       .size = {width, height},
                       .transform = {0, 1, 0, 0, 0, 1},
                       .lazy = &ground->own};
    GeoKeys keys = geokeys_view(&tags->crs);
    if (!tags->has_transform)
        return ground;
    if (crs_open(&ground->own.crs, &keys, &job->status)) {
        memcpy(ground->transform, tags->transform, sizeof ground->transform);
        place(ground);
    } else {
        ground_close(&ground);
    }
    return ground;
}

void ground_close(Ground **ground)
{
    if (*ground)
        crs_close(&(*ground)->own.crs);
    free(*ground);
    *ground = NULL;
}

GroundKind ground_kind(const Ground *ground)
{
    return ground->kind;
}

const Crs *ground_crs(const Ground *ground)
{
    return &ground->own.crs;
}

const Crs *ground_complete_crs(const Ground *ground)
{
    crs_complete(&ground->lazy->crs, &ground->job->status);
    return &ground->own.crs;
}

const double *ground_transform(const Ground *ground)
{
    return ground->transform;
}

bool ground_rows_are_uniform(const Ground *ground)
{
    return ground->kind != GROUND_GEOGRAPHIC || ground->col.y == 0;
}

Metric ground_metric(const Ground *ground, Spot pixel)
{
    if (ground->kind != GROUND_GEOGRAPHIC)
        return (Metric){ground->col, ground->row};
    Spot degree = ellipsoid_degree(ground->own.crs.ellipsoid, latitude_at(ground, pixel));
    return (Metric){{ground->col.x * degree.x, ground->col.y * degree.y},
                    {ground->row.x * degree.x, ground->row.y * degree.y}};
}

RowMeasure ground_row(const Ground *ground, int32_t row)
{
    if (ground->kind != GROUND_GEOGRAPHIC || !ground_rows_are_uniform(ground)) {
        Metric metric = ground_metric(ground, (Spot){ground->size.x / 2, row + 0.5});
        return (RowMeasure){area_of(metric.col, metric.row), length_of(metric.col),
                            length_of(metric.row)};
    }
    Ellipsoid ellipsoid = ground->own.crs.ellipsoid;
    double top = latitude_at(ground, (Spot){0, row});
    return (RowMeasure){fabs(ground->col.x * ellipsoid_strip(ellipsoid, top, ground->row.y)),
                        fabs(ground->col.x) * ellipsoid_degree(ellipsoid, top).x,
                        ellipsoid_line(ellipsoid, top, ground->row)};
}

static Spot step_to(const Ground *ground, Point from, Point to)
{
    Spot pixels = {(double)(to.x - from.x), (double)(to.y - from.y)};
    return (Spot){pixels.x * ground->col.x + pixels.y * ground->row.x,
                  pixels.x * ground->col.y + pixels.y * ground->row.y};
}

static double area_by_edges(const Ground *ground, Hull hull, double base)
{
    double sum = 0;
    for (size_t i = 0; i < hull.count; i++) {
        Point from = hull.corners[i];
        Point to = hull.corners[hull_next(hull, i)];
        sum += ellipsoid_under_line(ground->own.crs.ellipsoid, base,
                                    step_to(ground, hull.corners[0], from).y,
                                    step_to(ground, from, to));
    }
    return fabs(sum);
}

/* Its edges are straight in pixels, like the outline that it must enclose. */
double ground_hull_area(const Ground *ground, Hull hull, Spot origin)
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
        double a = step_to(ground, first, hull.corners[i - 1]).y;
        double b = step_to(ground, first, hull.corners[i]).y;
        twice += part;
        moment += part * (a + b);
        reach = MAX(reach, MAX(fabs(a), fabs(b)));
    }
    double flat = twice / 2 * area_of(ground->col, ground->row);
    if (ground->kind != GROUND_GEOGRAPHIC || twice == 0)
        return flat;
    double base =
        latitude_at(ground, (Spot){origin.x + (double)first.x, origin.y + (double)first.y});
    if (reach > small_degrees)
        return area_by_edges(ground, hull, base);
    Spot degree = ellipsoid_degree(ground->own.crs.ellipsoid, base + moment / (3 * twice));
    return flat * degree.x * degree.y;
}

Spot ground_to_map(const Ground *ground, Spot pixel)
{
    return transform_apply(ground->transform, pixel);
}

bool ground_has_lonlat(const Ground *ground)
{
    Lazy *lazy = ground->lazy;
    if (!lazy->way_is_sought && ground->kind >= GROUND_PROJECTED)
        lazy->has_lonlat = crs_seek_wgs84(&lazy->crs, &ground->job->status);
    lazy->way_is_sought = true;
    return lazy->has_lonlat;
}

Spot ground_to_lonlat(const Ground *ground, Spot pixel)
{
    if (!ground_has_lonlat(ground))
        return (Spot){NAN, NAN};
    Spot at = ground_to_map(ground, pixel);
    if (ground->kind == GROUND_GEOGRAPHIC) /* a grid of points overhangs the pole by half a pixel */
        at.y = latitude_clamp(at.y * ground->own.crs.unit) / ground->own.crs.unit;
    at = crs_to_wgs84(&ground->own.crs, at);
    if (!isfinite(at.x) || !isfinite(at.y))
        return (Spot){NAN, NAN};
    return (Spot){fabs(at.x) > 180 ? remainder(at.x, 360) : at.x, latitude_clamp(at.y)};
}

void ground_warn_of_distortion(const Ground *ground)
{
    enum { SAMPLES = 5 };          /* each way */
    const double tolerated = 0.01; /* UTM stays within 0.002 in its zone */
    Job *job = ground->job;
    if (ground->own.crs.kind != CRS_PROJECTED || !job->options.on_notice || !job_is_root(job))
        return;
    Spot places[SAMPLES * SAMPLES];
    double scales[SAMPLES * SAMPLES];
    for (int row = 0; row < SAMPLES; row++)
        for (int col = 0; col < SAMPLES; col++)
            places[row * SAMPLES + col] =
                ground_to_map(ground, (Spot){0.5 + (ground->size.x - 1) * col / (SAMPLES - 1),
                                             0.5 + (ground->size.y - 1) * row / (SAMPLES - 1)});
    crs_area_scales(&ground->own.crs, places, scales, COUNT_OF(places));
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
               ground->name, low, differ ? " to " : "", differ ? high : "");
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

GroundDecimals ground_decimals(const Ground *ground)
{
    const double *t = ground->transform;
    double on_map = MIN(length_of((Spot){t[1], t[4]}), length_of((Spot){t[2], t[5]}));
    if (ground->kind < GROUND_PROJECTED)
        return (GroundDecimals){decimals_for(on_map), 3, 3, 3};
    Metric middle = ground_metric(ground, (Spot){ground->size.x / 2, ground->size.y / 2});
    double metres = MIN(length_of(middle.col), length_of(middle.row));
    double degrees = ground->kind == GROUND_GEOGRAPHIC
                         ? on_map * ground->own.crs.unit
                         : metres / (WGS84_RADIUS * RADIANS_PER_DEGREE);
    return (GroundDecimals){decimals_for(on_map), decimals_for(degrees), decimals_for(metres),
                            decimals_for(area_of(middle.col, middle.row))};
}
