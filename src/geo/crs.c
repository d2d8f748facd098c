#include "geo/crs.h"

#include "geo/keys_wkt.h"

#include <math.h>
#include <stdio.h>

enum { WEB_MERCATOR = 3857, UTM_NORTH = 32600, UTM_SOUTH = 32700 };

static PJ *replace(const Proj *proj, PJ *old, PJ *fresh)
{
    proj->destroy(old);
    return fresh;
}

static PJ *from_code(const Proj *proj, int code)
{
    char text[16];
    snprintf(text, sizeof text, "%d", code);
    return code ? proj->create_from_database(proj->context, "EPSG", text, PJ_CATEGORY_CRS, 0, NULL)
                : NULL;
}

static PJ *from_text(const Proj *proj, const char *text)
{
    /* PROJ would take bare words for a name, and search its whole database for one like it. */
    PJ *object = text && strpbrk(text, "[:") ? proj->create(proj->context, text) : NULL;
    return object && proj->is_crs(object) ? object : replace(proj, object, NULL);
}

static bool equivalent(const Proj *proj, const PJ *a, const PJ *b)
{
    return proj->is_equivalent_to_with_ctx(proj->context, a, b,
                                           PJ_COMP_EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS);
}

/* Without the shift to WGS 84 that may be bound to it. To be destroyed. */
static PJ *unbound(const Proj *proj, const PJ *object)
{
    return proj->get_type(object) == PJ_TYPE_BOUND_CRS ? proj->get_source_crs(proj->context, object)
                                                       : proj->clone(proj->context, object);
}

/* Likewise, and with x before y. */
static PJ *comparable(const Proj *proj, const PJ *object)
{
    PJ *plain = unbound(proj, object);
    PJ *turned = plain ? proj->normalize_for_visualization(proj->context, plain) : NULL;
    return turned ? replace(proj, plain, turned) : plain;
}

static bool same_system(const Proj *proj, const PJ *a, const PJ *b)
{
    PJ *first = comparable(proj, a);
    PJ *second = comparable(proj, b);
    bool same = first && second && equivalent(proj, first, second);
    proj->destroy(first);
    proj->destroy(second);
    return same;
}

static void learn_axes(Crs *crs, const PJ *plain)
{
    const Proj *proj = crs->proj;
    PJ *axes = proj->crs_get_coordinate_system(proj->context, plain);
    const char *x = "";
    const char *y = "";
    if (axes) {
        proj->cs_get_axis_info(proj->context, axes, 0, NULL, NULL, &x, &crs->unit, NULL, NULL,
                               NULL);
        proj->cs_get_axis_info(proj->context, axes, 1, NULL, NULL, &y, NULL, NULL, NULL, NULL);
    }
    crs->is_left_handed = (strcmp(x, "south") == 0 && strcmp(y, "west") == 0) ||
                          (strcmp(x, "west") == 0 && strcmp(y, "north") == 0);
    if (crs->kind == CRS_GEOGRAPHIC) { /* WKT rounds the degree, which must come out as 1 */
        double degrees = crs->unit / RADIANS_PER_DEGREE;
        crs->unit = fabs(degrees - 1) < 1e-9 ? 1 : degrees;
    }
    proj->destroy(axes);
}

static bool learn_ellipsoid(Crs *crs, const PJ *plain)
{
    const Proj *proj = crs->proj;
    PJ *ellipsoid = proj->get_ellipsoid(proj->context, plain);
    double radius = 0;
    double inverse = 0;
    if (ellipsoid)
        proj->ellipsoid_get_parameters(proj->context, ellipsoid, &radius, NULL, NULL, &inverse);
    proj->destroy(ellipsoid);
    crs->ellipsoid = ellipsoid_make(radius, inverse);
    return radius > 0 && radius < 1e12 && (inverse == 0 || inverse >= 2);
}

/* Takes the object over. One that is no sound map leaves the system unknown. */
static bool adopt(Crs *crs, PJ *object)
{
    const Proj *proj = crs->proj;
    if (object && proj->get_type(object) == PJ_TYPE_COMPOUND_CRS)
        object = replace(proj, object, proj->crs_get_sub_crs(proj->context, object, 0));
    if (object && proj->get_type(object) == PJ_TYPE_GEOGRAPHIC_3D_CRS)
        object = replace(proj, object, proj->crs_demote_to_2D(proj->context, NULL, object));
    PJ *plain = object ? unbound(proj, object) : NULL;
    PJ_TYPE type = plain ? proj->get_type(plain) : PJ_TYPE_UNKNOWN;
    Crs found = {.proj = crs->proj, .object = object};
    found.kind = type == PJ_TYPE_PROJECTED_CRS       ? CRS_PROJECTED
                 : type == PJ_TYPE_GEOGRAPHIC_2D_CRS ? CRS_GEOGRAPHIC
                 : type == PJ_TYPE_ENGINEERING_CRS   ? CRS_LOCAL
                                                     : CRS_UNKNOWN;
    if (found.kind != CRS_UNKNOWN)
        learn_axes(&found, plain);
    bool sound = found.unit > 1e-12 && found.unit < 1e12 &&
                 (found.kind == CRS_LOCAL || learn_ellipsoid(&found, plain));
    proj->destroy(plain);
    if (sound)
        *crs = found;
    else
        proj->destroy(object);
    return sound;
}

/* Whether the keys beside a registered system's code could change its meaning. */
static bool keys_may_override(const GeoKeys *keys, const Crs *crs)
{
    if (crs->kind == CRS_GEOGRAPHIC) {
        int unit = geokeys_code(keys, GeogAngularUnitsGeoKey);
        double radius = geokeys_number(keys, GeogSemiMajorAxisGeoKey);
        return (unit && (unit != Angular_Degree || crs->unit != 1)) ||
               fabs(radius - crs->ellipsoid.radius) > 1e-3;
    }
    int unit = geokeys_code(keys, ProjLinearUnitsGeoKey);
    return (unit && (unit != Linear_Meter || crs->unit != 1)) ||
           geokeys_any(keys, GeographicTypeGeoKey, GeographicTypeGeoKey) ||
           geokeys_any(keys, ProjectionGeoKey, ProjCoordTransGeoKey);
}

/* Only the unit: the rest of a registered system is better known to PROJ than to libgeotiff. */
static void override_unit(Crs *crs, const KeysWkt *spelled)
{
    const Proj *proj = crs->proj;
    if (fabs(spelled->metres / crs->unit - 1) < 1e-9)
        return;
    PJ *old = crs->object;
    PJ *altered = proj->crs_alter_cs_linear_unit(proj->context, old, spelled->unit_name,
                                                 spelled->metres, NULL, NULL);
    if (adopt(crs, altered))
        proj->destroy(old);
}

/* As in GDAL, keys that contradict the registered system win. */
static void apply_overrides(Crs *crs, const GeoKeys *keys)
{
    const Proj *proj = crs->proj;
    KeysWkt spelled;
    keys_wkt(&spelled, keys, proj);
    PJ *registered = crs->object;
    bool redefines = crs->kind == CRS_GEOGRAPHIC ||
                     geokeys_any(keys, GeographicTypeGeoKey, GeographicTypeGeoKey) ||
                     geokeys_any(keys, ProjectionGeoKey, ProjCoordTransGeoKey);
    PJ *own = redefines && spelled.is_on_earth ? from_text(proj, spelled.text) : NULL;
    if (own && same_system(proj, own, registered))
        proj->destroy(own);
    else if (adopt(crs, own))
        proj->destroy(registered);
    else if (crs->kind == CRS_PROJECTED && spelled.metres > 0)
        override_unit(crs, &spelled);
}

static int registered_code(const GeoKeys *keys)
{
    return geokeys_epsg(keys,
                        keys_are_geographic(keys) ? GeographicTypeGeoKey : ProjectedCSTypeGeoKey);
}

static bool open_registered(Crs *crs, const GeoKeys *keys)
{
    int code = registered_code(keys);
    if (!adopt(crs, from_code(crs->proj, code)))
        return false;
    /* Keys cannot express Web Mercator, so those beside its code are wrong. */
    if (code != WEB_MERCATOR && keys_may_override(keys, crs))
        apply_overrides(crs, keys);
    return true;
}

static bool open_cited(Crs *crs, const GeoKeys *keys)
{
    char citation[KEYS_WKT_SIZE];
    geokeys_text(keys, PCSCitationGeoKey, citation, sizeof citation);
    const char *wkt = strstr(citation, GEOKEYS_WKT_PREFIX);
    return wkt && adopt(crs, from_text(crs->proj, wkt + strlen(GEOKEYS_WKT_PREFIX)));
}

static bool start_proj(Crs *crs, Status *status)
{
    if (!crs->proj)
        crs->proj = libraries_open(status);
    return crs->proj;
}

static bool reach_database(Crs *crs, Status *status)
{
    return start_proj(crs, status) &&
           (crs->proj->context_get_database_path(crs->proj->context) ||
            status_fail(status, "proj.db: PROJ cannot open it; set PROJ_DATA to its folder"));
}

/* From 1 to 60 in the north and from -1 to -60 in the south; else 0. */
static int utm_zone(int code)
{
    int zone = code % 100;
    if (zone > 60)
        return 0;
    return code - zone == UTM_NORTH ? zone : code - zone == UTM_SOUTH ? -zone : 0;
}

/* Unknown unless the code is familiar. */
static Crs familiar_system(int code)
{
    if (code != GCS_WGS_84 && !utm_zone(code))
        return (Crs){0};
    return (Crs){.kind = code == GCS_WGS_84 ? CRS_GEOGRAPHIC : CRS_PROJECTED,
                 .unit = 1,
                 .ellipsoid = ellipsoid_make(WGS84_RADIUS, WGS84_INVERSE_FLATTENING),
                 .familiar_code = code};
}

static bool open_familiar(Crs *crs, const GeoKeys *keys)
{
    Crs familiar = familiar_system(keys->definition ? 0 : registered_code(keys));
    if (!familiar.familiar_code || keys_may_override(keys, &familiar))
        return false;
    *crs = familiar;
    return true;
}

bool crs_complete(Crs *crs, Status *status)
{
    if (!crs->familiar_code || crs->object)
        return true;
    if (reach_database(crs, status))
        crs->object = from_code(crs->proj, crs->familiar_code);
    return crs->object || status_fail(status, "proj.db: lacks EPSG:%d", crs->familiar_code);
}

bool crs_open_code(Crs *crs, int code, Status *status)
{
    *crs = familiar_system(code);
    if (!crs->familiar_code && reach_database(crs, status))
        adopt(crs, from_code(crs->proj, code));
    return status_ok(status);
}

bool crs_open(Crs *crs, const GeoKeys *keys, Status *status)
{
    *crs = (Crs){0};
    if ((!keys->directory_count && !keys->definition) || open_familiar(crs, keys))
        return true;
    if (!reach_database(crs, status))
        return false;
    if (adopt(crs, from_text(crs->proj, keys->definition)) || open_registered(crs, keys) ||
        open_cited(crs, keys))
        return true;
    KeysWkt spelled;
    keys_wkt(&spelled, keys, crs->proj);
    adopt(crs, from_text(crs->proj, spelled.text));
    return true;
}

void crs_close(Crs *crs)
{
    if (crs->proj) {
        crs->proj->destroy(crs->object);
        crs->proj->destroy(crs->to_wgs84);
    }
    libraries_close(crs->proj);
    *crs = (Crs){0};
}

bool crs_same(const Crs *a, const Crs *b)
{
    return a->object && b->object && same_system(a->proj, a->object, b->object);
}

int crs_epsg(const Crs *crs)
{
    const Proj *proj = crs->proj;
    if (crs->familiar_code || !crs->object)
        return crs->familiar_code;
    PJ *plain = unbound(proj, crs->object);
    const char *authority = plain ? proj->get_id_auth_name(plain, 0) : NULL;
    bool has_code = authority && strcmp(authority, "EPSG") == 0;
    long code = has_code ? strtol(proj->get_id_code(plain, 0), NULL, 10) : 0;
    proj->destroy(plain);
    return code > 0 && code <= INT32_MAX ? (int)code : 0;
}

const char *crs_name(const Crs *crs)
{
    const char *name = crs->object ? crs->proj->get_name(crs->object) : "none";
    return name ? name : "unnamed";
}

void crs_describe(const Crs *crs, char text[CRS_DESCRIPTION_SIZE])
{
    const Proj *proj = crs->proj;
    int code = crs_epsg(crs);
    const char *terms = !code && crs->kind >= CRS_PROJECTED
                            ? proj->as_proj_string(proj->context, crs->object, PJ_PROJ_4, NULL)
                            : NULL;
    const char *end = terms ? strstr(terms, " +no_defs") : NULL;
    if (code)
        snprintf(text, CRS_DESCRIPTION_SIZE, "%.100s (EPSG:%d)", crs_name(crs), code);
    else if (terms)
        snprintf(text, CRS_DESCRIPTION_SIZE, "%.100s (%.*s)", crs_name(crs),
                 (int)MIN(end ? (size_t)(end - terms) : strlen(terms), 290), terms);
    else
        snprintf(text, CRS_DESCRIPTION_SIZE, "%.100s", crs_name(crs));
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = ' ';
}

const char *crs_wkt(const Crs *crs)
{
    const Proj *proj = crs->proj;
    const char *const options[] = {"MULTILINE=NO", "OUTPUT_AXIS=YES", NULL};
    if (!crs->object)
        return NULL;
    const char *wkt = proj->as_wkt(proj->context, crs->object, PJ_WKT1_GDAL, options);
    return wkt ? wkt : proj->as_wkt(proj->context, crs->object, PJ_WKT2_2019, options);
}

const char *crs_projjson(const Crs *crs)
{
    const char *const options[] = {"MULTILINE=NO", NULL};
    return crs->object ? crs->proj->as_projjson(crs->proj->context, crs->object, options) : NULL;
}

/* Destroys the target. */
static PJ *operation_to(const Proj *proj, const PJ *source, PJ *target)
{
    PJ *way = source && target
                  ? proj->create_crs_to_crs_from_pj(proj->context, source, target, NULL, NULL)
                  : NULL;
    proj->destroy(target);
    return way ? replace(proj, way, proj->normalize_for_visualization(proj->context, way)) : NULL;
}

static PJ *from_utm(const Proj *proj, int zone)
{
    char pipeline[160];
    snprintf(pipeline, sizeof pipeline,
             "+proj=pipeline +step +inv +proj=utm +zone=%d%s +ellps=WGS84 "
             "+step +proj=unitconvert +xy_in=rad +xy_out=deg",
             abs(zone), zone < 0 ? " +south" : "");
    return proj->create(proj->context, pipeline);
}

bool crs_seek_wgs84(Crs *crs, Status *status)
{
    int zone = utm_zone(crs->familiar_code);
    if (crs_epsg(crs) == GCS_WGS_84)
        return true;
    if (crs->kind >= CRS_PROJECTED && start_proj(crs, status))
        crs->to_wgs84 =
            zone ? from_utm(crs->proj, zone)
                 : operation_to(crs->proj, crs->object, from_code(crs->proj, GCS_WGS_84));
    return crs->to_wgs84;
}

static Spot operate(const Proj *proj, PJ *operation, PJ_DIRECTION direction, Spot map)
{
    proj->errno_reset(operation);
    PJ_COORD result = proj->trans(operation, direction, (PJ_COORD){{map.x, map.y, 0, HUGE_VAL}});
    return (Spot){result.xy.x, result.xy.y};
}

Spot crs_to_wgs84(const Crs *crs, Spot map)
{
    return crs->to_wgs84 ? operate(crs->proj, crs->to_wgs84, PJ_FWD, map) : map;
}

static PJ *to_own_datum(const Crs *crs)
{
    const Proj *proj = crs->proj;
    PJ *plain = unbound(proj, crs->object);
    PJ *target = plain ? proj->crs_get_geodetic_crs(proj->context, plain) : NULL;
    Crs base = {.proj = crs->proj, .kind = CRS_GEOGRAPHIC};
    if (target)
        learn_axes(&base, target);
    if (target && base.unit != 1)
        target = replace(proj, target,
                         proj->crs_alter_cs_angular_unit(proj->context, target, "degree",
                                                         RADIANS_PER_DEGREE, NULL, NULL));
    return replace(proj, plain, operation_to(proj, plain, target));
}

/* `names` are PROJ's, each between spaces. */
static bool projection_is_among(const Crs *crs, const char *names)
{
    const Proj *proj = crs->proj;
    const char *terms = proj->as_proj_string(proj->context, crs->object, PJ_PROJ_4, NULL);
    char name[32];
    char word[sizeof name + 2];
    if (!terms || sscanf(terms, "+proj=%31s", name) != 1)
        return false;
    snprintf(word, sizeof word, " %s ", name);
    return strstr(names, word);
}

CrsDomain crs_domain_open(const Crs *crs)
{
    if (crs->kind != CRS_PROJECTED || crs->familiar_code)
        return (CrsDomain){.crs = crs};
    return (CrsDomain){crs, to_own_datum(crs),
                       projection_is_among(crs, " cc cea comill eqc gall merc mill patterson "
                                                "webmerc ")};
}

/* Projects the place back and forth. Returns by how many metres that moved it, or infinity. */
static double round_trip(const CrsDomain *domain, Spot *map)
{
    const Proj *proj = domain->crs->proj;
    Spot lonlat = operate(proj, domain->to_lonlat, PJ_FWD, *map);
    if (!isfinite(lonlat.x) || !(fabs(lonlat.y) <= 90 + 1e-7))
        return INFINITY;
    Spot back =
        operate(proj, domain->to_lonlat, PJ_INV, (Spot){lonlat.x, latitude_clamp(lonlat.y)});
    double moved = (domain->repeats ? 0 : fabs(back.x - map->x)) + fabs(back.y - map->y);
    *map = back;
    return isfinite(moved) ? moved * domain->crs->unit : INFINITY;
}

/* Beyond the rim, some of PROJ's inverses fail, and others answer with a place that is shown
 * elsewhere. A second trip leaves that place where it is, unlike one that an inverse is only
 * inexact about. */
bool crs_domain_holds(const CrsDomain *domain, Spot map)
{
    const double exact = 1; /* metres */
    const double inexact = 20000;
    double moved = domain->to_lonlat ? round_trip(domain, &map) : 0;
    if (moved <= exact || moved > inexact)
        return moved <= exact;
    double again = round_trip(domain, &map);
    return again > moved / 10 && again < moved * 10;
}

void crs_domain_close(CrsDomain *domain)
{
    if (domain->to_lonlat)
        domain->crs->proj->destroy(domain->to_lonlat);
    domain->to_lonlat = NULL;
}

/* From a small square. It is measured in space, where the poles and the antimeridian are no special
 * places. */
static double area_scale(const Crs *crs, PJ *to_lonlat, Spot map)
{
    const double side = 100;
    double step = side / crs->unit;
    Spot corners[3] = {map, {map.x + step, map.y}, {map.x, map.y + step}};
    for (int i = 0; i < 3; i++) {
        corners[i] = operate(crs->proj, to_lonlat, PJ_FWD, corners[i]);
        if (!isfinite(corners[i].x) || !(fabs(corners[i].y) <= 90))
            return NAN;
    }
    return side * side / ellipsoid_parallelogram(crs->ellipsoid, corners);
}

/* As on a sphere, which is near enough. */
static double utm_area_scale(Spot map)
{
    const double on_meridian = 0.9996;
    double scale = on_meridian * cosh((map.x - 500000) / (on_meridian * WGS84_RADIUS));
    return scale * scale;
}

static bool is_equal_area(const Crs *crs)
{
    return projection_is_among(crs, " aea boggs bonne cea collg crast eck2 eck4 eck6 eqearth fouc "
                                    "goode hammer hatano healpix igh igh_o imoll imoll_o kav5 laea "
                                    "leac mbtfpp mbtfpq mbtfps moll qua_aut rhealpix sinu tcea "
                                    "wag1 wag4 wag7 ");
}

void crs_area_scales(const Crs *crs, const Spot *places, double *scales, size_t count)
{
    if (crs->familiar_code || is_equal_area(crs)) {
        for (size_t i = 0; i < count; i++)
            scales[i] = crs->familiar_code ? utm_area_scale(places[i]) : 1;
        return;
    }
    CrsDomain domain = crs_domain_open(crs);
    for (size_t i = 0; i < count; i++)
        scales[i] = domain.to_lonlat && crs_domain_holds(&domain, places[i])
                        ? area_scale(crs, domain.to_lonlat, places[i])
                        : NAN;
    crs_domain_close(&domain);
}
