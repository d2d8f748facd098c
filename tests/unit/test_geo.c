/* Georeferencing: what files state, and measures against PROJ's geodesics. */
#include "geo/georef.h"
#include "geo/transform.h"
#include "support/harness.h"
#include "table/gis/wkt.h"

#include <geodesic.h>
#include <locale.h>
#include <math.h>

static const double utm[6] = {500000, 10, 0, 5000000, 0, -20};
static const char world_file[] = "2,5\r\n0\r\n0\r\n-3.0E0\r\n101.25\r\n198.5\r\n";
static const char aux_xml[] =
    "<PAMDataset><SRS dataAxisToSRSAxisMapping=\"1,2\">LOCAL_CS[&quot;a &amp; b&quot;,"
    "UNIT[\"foot\",0.3048]]</SRS>\n<GeoTransform> 1.5e+00, 2, 0, 4, 0, "
    "-5</GeoTransform></PAMDataset>";

static bool near(double got, double wanted, double share)
{
    harness_describe("%.15g instead of %.15g", got, wanted);
    return fabs(got - wanted) <= share * fabs(wanted);
}

static bool is_transform(const double got[6], const double wanted[6])
{
    bool same = true;
    for (int i = 0; i < 6; i++)
        same &= got[i] == wanted[i];
    return same;
}

static Georef *georef_of(Job *job, const double transform[6], int epsg, int width, int height)
{
    GeoTags tags;
    job_begin(job, "test");
    CHECK(geotags_make(&tags, transform, epsg, &job->status));
    Georef *georef = georef_open(job, &tags, width, height, "image");
    geotags_free(&tags);
    return georef;
}

static void save(const char *path, const GeoTags *tags, Status *status)
{
    TIFF *tiff = TIFFOpen(path, "w");
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, 1);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, 1);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    geotags_write(tags, tiff, status);
    TIFFWriteScanline(tiff, (uint8_t[]){0}, 0, 0);
    TIFFClose(tiff);
}

static GeoTags load(const char *path, Status *status)
{
    GeoTags tags;
    TIFFSetWarningHandler(NULL);
    TIFF *tiff = TIFFOpen(path, "r");
    geotags_read(&tags, tiff, path, 0, status);
    TIFFClose(tiff);
    return tags;
}

static void test_transform_tags(void)
{
    TransformTags tags = {.scale = {(double[]){2, 3, 0}, 3},
                          .tiepoints = {(double[]){1, 1, 0, 100, 200, 0}, 6}};
    double t[6] = {0};
    CHECK(transform_from_tags(&tags, t) && is_transform(t, (double[]){98, 2, 0, 203, 0, -3}));
    tags.pixel_is_point = true;
    CHECK(transform_from_tags(&tags, t) && is_transform(t, (double[]){97, 2, 0, 204.5, 0, -3}));
    tags.scale.count = 0; /* tie points alone are ground control points */
    CHECK(!transform_from_tags(&tags, t));
    tags.matrix = (Numbers){(double[16]){1, 2, 0, 0, 2, 4}, 16};
    CHECK(!transform_from_tags(&tags, t));
    CHECK(!transform_from_world_file("1 0 0 -1 5", t));
    CHECK(!transform_from_world_file("1 0 0 -1 5 nan", t));
}

static void round_trips(Team *team)
{
    static const double turned[6] = {10, 0.5, 0.25, 40, 0.25, 0.5};
    static const int codes[] = {32632, 4326, 2263, 4807};
    Status status = {0};
    GeoTags made[COUNT_OF(codes)];
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        char difference[2 * CRS_DESCRIPTION_SIZE + 64];
        CHECK(geotags_make(&made[i], i % 2 ? turned : utm, codes[i], &status));
        save(team_path(team, "a.tif"), &made[i], &status);
        GeoTags read = load(team_path(team, "a.tif"), &status);
        CHECK(read.has_transform && is_transform(read.transform, made[i].transform));
        CHECK(geotags_same_crs(&read, &made[i], difference, sizeof difference));
        CHECK(!i || (!geotags_same_crs(&read, &made[0], difference, sizeof difference) &&
                     strstr(difference, "UTM zone 32N (EPSG:32632)")));
        geotags_free(&read);
    }
    for (size_t i = 0; i < COUNT_OF(codes); i++)
        geotags_free(&made[i]);
    CHECK(status_ok(&status));
    CHECK(!geotags_make(made, utm, 5703, &status) && status.code == MATHULL_MISUSED);
}

/* An .aux.xml overrides a world file, and what it says survives being written as tags. */
static mathull_code read_side_files(Team *team)
{
    Job *job = team->job;
    job_begin(job, "test");
    const char *path = team_path(team, "b c.tif");
    save(path, &(GeoTags){0}, &job->status);
    write_whole_file(team_path(team, "b c.TFW"), world_file, strlen(world_file));
    remove(team_path(team, "b c.tif.aux.xml"));
    GeoTags tags = load(path, &job->status);
    CHECK(!job_ok(job) || is_transform(tags.transform, (double[]){100, 2.5, 0, 200, 0, -3}));
    geotags_free(&tags);

    write_whole_file(team_path(team, "b c.tif.aux.xml"), aux_xml, strlen(aux_xml));
    tags = load(path, &job->status);
    save(team_path(team, "copy.tif"), &tags, &job->status);
    geotags_free(&tags);
    tags = load(team_path(team, "copy.tif"), &job->status);
    Georef *georef = georef_open(job, &tags, 1, 1, path);
    if (job_ok(job)) {
        CHECK(is_transform(tags.transform, (double[]){1.5, 2, 0, 4, 0, -5}));
        CHECK(near(georef_row(georef, 0).area, 10 * 0.3048 * 0.3048, 1e-15));
        CHECK(strcmp(crs_name(georef_crs(georef)), "a & b") == 0 && !georef_has_lonlat(georef));
    }
    georef_close(&georef);
    geotags_free(&tags);
    return job_end(job);
}

static void float_transform(Team *team)
{
    static const TIFFFieldInfo field = {34264, -1, -1, TIFF_FLOAT, FIELD_CUSTOM, 1, 1, "Matrix"};
    const char *path = team_path(team, "float.tif");
    save(path, &(GeoTags){0}, &team->job->status);
    TIFF *tiff = TIFFOpen(path, "r+");
    TIFFMergeFieldInfo(tiff, &field, 1);
    TIFFSetField(tiff, field.field_tag, 16, (float[16]){10, 0, 0, 500000, 0, -20, 0, 5000000});
    TIFFRewriteDirectory(tiff);
    TIFFClose(tiff);
    CHECK(is_transform(load(path, &team->job->status).transform, utm));
}

static void side_files(Team *team)
{
    check_allocation_failures(team, read_side_files);
}

static void whole_earth(Team *team)
{
    /* From pole to pole, and a grid of points whose first and last rows overhang. */
    for (int overhang = 0; overhang < 2; overhang++) {
        double transform[6] = {-180, 0.25, 0, 90 + overhang * 0.125, 0, -0.25};
        Georef *georef = georef_of(team->job, transform, 4326, 1440, 720 + overhang);
        double area = 0;
        double meridian = 0;
        for (int row = 0; row < 720 + overhang; row++) {
            area += 1440 * georef_row(georef, row).area;
            meridian += georef_row(georef, row).side_edge;
        }
        CHECK(near(area, 510065621.724e6, 1e-12));
        CHECK(near(meridian, 20003931.4586, 1e-11));
        CHECK(georef_row(georef, 0).top_edge == 0);
        georef_close(&georef);
    }
}

/* Of the polygon whose edges are straight in pixels, by many short geodesics. */
static double geodesic_area(const Georef *georef, Hull hull)
{
    enum { STEPS = 2000 };
    struct geod_geodesic earth;
    struct geod_polygon polygon;
    geod_init(&earth, WGS84_RADIUS, 1 / WGS84_INVERSE_FLATTENING);
    geod_polygon_init(&polygon, false);
    for (size_t i = 0; i < hull.count; i++)
        for (int step = 0; step < STEPS; step++) {
            Point edge = hull_edge(hull, i);
            Spot at = georef_to_lonlat(
                georef, (Spot){(double)(hull.corners[i].x * STEPS + edge.x * step) / STEPS,
                               (double)(hull.corners[i].y * STEPS + edge.y * step) / STEPS});
            geod_polygon_addpoint(&earth, &polygon, at.y, at.x);
        }
    double area;
    geod_polygon_compute(&earth, &polygon, false, true, &area, NULL);
    return fabs(area);
}

static void hull_areas(Team *team)
{
    for (int trial = 0; trial < 24; trial++) {
        double size = trial % 3 == 0 ? 3e-5 : trial % 3 == 1 ? 1e-3 : 0.1;
        double skew = trial % 2 ? size / 3 : 0;
        double latitude = (double)random_between(&team->seed, -70, 80);
        Georef *georef = georef_of(team->job, (double[]){177, size, skew, latitude, skew, -size},
                                   4326, 100, 100);
        PointArray points = {0};
        for (int i = 0; i < 12; i++) {
            Point point = {random_between(&team->seed, 0, 100),
                           random_between(&team->seed, 0, 100)};
            array_push(&points, point, &team->job->status);
        }
        hull_of_points(&points, &team->job->status);
        CHECK(near(georef_hull_area(georef, hull_view(&points), (Spot){0, 0}),
                   geodesic_area(georef, hull_view(&points)), 1e-7));
        CHECK(georef_rows_are_uniform(georef) == (skew == 0));
        array_free(&points);
        georef_close(&georef);
    }
}

static void remember(void *last, const char *text)
{
    snprintf(last, STATUS_MESSAGE_SIZE, "%s", text);
}

static void projections(Team *team)
{
    char notice[STATUS_MESSAGE_SIZE] = "";
    team->job->options.on_notice = remember;
    team->job->options.user = notice;
    Georef *georef = georef_of(team->job, utm, 32732, 1000, 1000);
    georef_warn_of_distortion(georef);
    CHECK(!notice[0] && !georef_crs(georef)->proj);
    Spot origin = georef_to_lonlat(georef, (Spot){0, -250000});
    CHECK(near(origin.x, 9, 1e-14) && fabs(origin.y) < 1e-12 && georef_row(georef, 7).area == 200);
    georef_close(&georef);

    georef = georef_of(team->job, utm, 32632, 200000, 1);
    georef_warn_of_distortion(georef);
    CHECK(strstr(notice, "are 1 to 1.1 times"));
    georef_close(&georef);

    georef = georef_of(team->job, (double[]){0, 1, 0, 8399738, 0, -1}, 3857, 10, 10);
    georef_warn_of_distortion(georef);
    CHECK(strstr(notice, "are 3.99 times those on the ground"));
    georef_close(&georef);

    georef = georef_of(team->job, utm, 4326, 10, 10);
    CHECK(georef_kind(georef) == GEOREF_UNITLESS && strstr(notice, "beyond the poles"));
    georef_close(&georef);
}

static bool spells(const Shape *shape, const Georef *georef, const char *wanted)
{
    Status status = {0};
    Buffer text = {0};
    bool same = wkt_append(&text, shape, georef, &status) && !strcmp((char *)text.items, wanted);
    array_free(&text);
    return same;
}

static void well_known_text(Team *team)
{
    static const Corner corners[] = {{0, 0}, {9, 0}, {0, 9}, {1, 1}, {1, 2},
                                     {2, 1}, {9, 0}, {9, 9}, {8, 9}};
    static const Ring rings[] = {{3, false}, {3, true}, {3, false}};
    Georef *georef = georef_of(team->job, (double[]){0.5, 1, 0, 0, 0, -1}, 32601, 9, 9);
    CHECK(spells(&(Shape){SHAPE_MULTIPOLYGON, 3, rings, corners, NULL}, NULL,
                 "MULTIPOLYGON (((0 0,9 0,0 9,0 0),(1 1,1 2,2 1,1 1)),((9 0,9 9,8 9,9 0)))"));
    CHECK(spells(&(Shape){SHAPE_POLYGON, 1, rings, corners, NULL}, georef,
                 "POLYGON ((0.5 0,0.5 -9,9.5 0,0.5 0))"));
    CHECK(spells(&(Shape){SHAPE_LINE, 1, rings, corners, NULL}, georef,
                 "LINESTRING (0.5 0,9.5 0,0.5 -9)"));
    CHECK(spells(&(Shape){SHAPE_POINT, 1, &(Ring){1, false}, NULL, &(Spot){0.1, -1e-7}}, NULL,
                 "POINT (0.1 -0.0000001)"));
    CHECK(spells(NULL, georef, ""));
    georef_close(&georef);
}

static void test_files(void)
{
    for_one_rank(round_trips);
    for_one_rank(float_transform);
    for_one_rank(side_files);
}

static void test_measures(void)
{
    for_one_rank(whole_earth);
    for_one_rank(hull_areas);
    for_one_rank(projections);
    for_one_rank(well_known_text);
}

/* The program tests run this again in a locale with a decimal comma. */
int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(test_transform_tags), TEST(test_files), TEST(test_measures)};
    setlocale(LC_ALL, "");
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
