#include "geo/crs.h"

#include "geo/keys_wkt.h"

#include <math.h>
#include <proj_experimental.h>
#include <stdio.h>

enum { WEB_MERCATOR = 3857, UTM_NORTH = 32600, UTM_SOUTH = 32700 };

static void stay_silent(void *user, int level, const char *message)
{
    (void)user, (void)level, (void)message;
}

static PJ *replace(PJ *old, PJ *fresh)
{
    proj_destroy(old);
    return fresh;
}

static PJ *from_code(PJ_CONTEXT *context, int code)
{
    char text[16];
    snprintf(text, sizeof text, "%d", code);
    return code ? proj_create_from_database(context, "EPSG", text, PJ_CATEGORY_CRS, 0, NULL) : NULL;
}

static PJ *from_text(PJ_CONTEXT *context, const char *text)
{
    /* PROJ would take bare words for a name, and search its whole database for one like it. */
    PJ *object = text && strpbrk(text, "[:") ? proj_create(context, text) : NULL;
    return object && proj_is_crs(object) ? object : replace(object, NULL);
}

static bool equivalent(PJ_CONTEXT *context, const PJ *a, const PJ *b)
{
    return proj_is_equivalent_to_with_ctx(context, a, b,
                                          PJ_COMP_EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS);
}

/* Without the shift to WGS 84 that may be bound to it. To be destroyed. */
static PJ *unbound(PJ_CONTEXT *context, const PJ *object)
{
    return proj_get_type(object) == PJ_TYPE_BOUND_CRS ? proj_get_source_crs(context, object)
                                                      : proj_clone(context, object);
}

/* Likewise, and with x before y. */
static PJ *comparable(PJ_CONTEXT *context, const PJ *object)
{
    PJ *plain = unbound(context, object);
    PJ *turned = plain ? proj_normalize_for_visualization(context, plain) : NULL;
    return turned ? replace(plain, turned) : plain;
}

static bool same_system(PJ_CONTEXT *context, const PJ *a, const PJ *b)
{
    PJ *first = comparable(context, a);
    PJ *second = comparable(context, b);
    bool same = first && second && equivalent(context, first, second);
    proj_destroy(first);
    proj_destroy(second);
    return same;
}

static void learn_axes(Crs *crs, const PJ *plain)
{
    PJ *axes = proj_crs_get_coordinate_system(crs->context, plain);
    const char *x = "";
    const char *y = "";
    if (axes) {
        proj_cs_get_axis_info(crs->context, axes, 0, NULL, NULL, &x, &crs->unit, NULL, NULL, NULL);
        proj_cs_get_axis_info(crs->context, axes, 1, NULL, NULL, &y, NULL, NULL, NULL, NULL);
    }
    crs->is_left_handed = (strcmp(x, "south") == 0 && strcmp(y, "west") == 0) ||
                          (strcmp(x, "west") == 0 && strcmp(y, "north") == 0);
    if (crs->kind == CRS_GEOGRAPHIC) { /* WKT rounds the degree, which must come out as 1 */
        double degrees = crs->unit / RADIANS_PER_DEGREE;
        crs->unit = fabs(degrees - 1) < 1e-9 ? 1 : degrees;
    }
    proj_destroy(axes);
}

static bool learn_ellipsoid(Crs *crs, const PJ *plain)
{
    PJ *ellipsoid = proj_get_ellipsoid(crs->context, plain);
    double radius = 0;
    double inverse = 0;
    if (ellipsoid)
        proj_ellipsoid_get_parameters(crs->context, ellipsoid, &radius, NULL, NULL, &inverse);
    proj_destroy(ellipsoid);
    crs->ellipsoid = ellipsoid_make(radius, inverse);
    return radius > 0 && radius < 1e12 && (inverse == 0 || inverse >= 2);
}

/* Takes the object over. One that is no sound map leaves the system unknown. */
static bool adopt(Crs *crs, PJ *object)
{
    PJ_CONTEXT *context = crs->context;
    if (object && proj_get_type(object) == PJ_TYPE_COMPOUND_CRS)
        object = replace(object, proj_crs_get_sub_crs(context, object, 0));
    if (object && proj_get_type(object) == PJ_TYPE_GEOGRAPHIC_3D_CRS)
        object = replace(object, proj_crs_demote_to_2D(context, NULL, object));
    PJ *plain = object ? unbound(context, object) : NULL;
    PJ_TYPE type = plain ? proj_get_type(plain) : PJ_TYPE_UNKNOWN;
    Crs found = {.context = context, .object = object};
    found.kind = type == PJ_TYPE_PROJECTED_CRS       ? CRS_PROJECTED
                 : type == PJ_TYPE_GEOGRAPHIC_2D_CRS ? CRS_GEOGRAPHIC
                 : type == PJ_TYPE_ENGINEERING_CRS   ? CRS_LOCAL
                                                     : CRS_UNKNOWN;
    if (found.kind != CRS_UNKNOWN)
        learn_axes(&found, plain);
    bool sound = found.unit > 1e-12 && found.unit < 1e12 &&
                 (found.kind == CRS_LOCAL || learn_ellipsoid(&found, plain));
    proj_destroy(plain);
    if (sound)
        *crs = found;
    else
        proj_destroy(object);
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
    if (fabs(spelled->metres / crs->unit - 1) < 1e-9)
        return;
    PJ *old = crs->object;
    PJ *altered = proj_crs_alter_cs_linear_unit(crs->context, old, spelled->unit_name,
                                                spelled->metres, NULL, NULL);
    if (adopt(crs, altered))
        proj_destroy(old);
}

/* As in GDAL, keys that contradict the registered system win. */
static void apply_overrides(Crs *crs, const GeoKeys *keys)
{
    KeysWkt spelled;
    keys_wkt(&spelled, keys, crs->context);
    PJ *registered = crs->object;
    bool redefines = crs->kind == CRS_GEOGRAPHIC ||
                     geokeys_any(keys, GeographicTypeGeoKey, GeographicTypeGeoKey) ||
                     geokeys_any(keys, ProjectionGeoKey, ProjCoordTransGeoKey);
    PJ *own = redefines && spelled.is_on_earth ? from_text(crs->context, spelled.text) : NULL;
    if (own && same_system(crs->context, own, registered))
        proj_destroy(own);
    else if (adopt(crs, own))
        proj_destroy(registered);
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
    if (!adopt(crs, from_code(crs->context, code)))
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
    return wkt && adopt(crs, from_text(crs->context, wkt + strlen(GEOKEYS_WKT_PREFIX)));
}

static bool start_proj(Crs *crs)
{
    if (!crs->context && (crs->context = proj_context_create())) {
        proj_log_func(crs->context, NULL, stay_silent);
        proj_context_set_enable_network(crs->context, false);
    }
    return crs->context;
}

static bool reach_database(Crs *crs, Status *status)
{
    return (start_proj(crs) && proj_context_get_database_path(crs->context)) ||
           status_fail(status, "proj.db: PROJ cannot open it; set PROJ_DATA to its folder");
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
        crs->object = from_code(crs->context, crs->familiar_code);
    return crs->object || status_fail(status, "proj.db: lacks EPSG:%d", crs->familiar_code);
}

bool crs_open_code(Crs *crs, int code, Status *status)
{
    *crs = familiar_system(code);
    if (!crs->familiar_code && reach_database(crs, status))
        adopt(crs, from_code(crs->context, code));
    return status_ok(status);
}

bool crs_open(Crs *crs, const GeoKeys *keys, Status *status)
{
    *crs = (Crs){0};
    if ((!keys->directory_count && !keys->definition) || open_familiar(crs, keys))
        return true;
    if (!reach_database(crs, status))
        return false;
    if (adopt(crs, from_text(crs->context, keys->definition)) || open_registered(crs, keys) ||
        open_cited(crs, keys))
        return true;
    KeysWkt spelled;
    keys_wkt(&spelled, keys, crs->context);
    adopt(crs, from_text(crs->context, spelled.text));
    return true;
}

void crs_close(Crs *crs)
{
    proj_destroy(crs->object);
    if (crs->context)
        proj_context_destroy(crs->context);
    *crs = (Crs){0};
}

bool crs_same(const Crs *a, const Crs *b)
{
    return a->object && b->object && same_system(a->context, a->object, b->object);
}

int crs_epsg(const Crs *crs)
{
    if (crs->familiar_code)
        return crs->familiar_code;
    PJ *plain = crs->object ? unbound(crs->context, crs->object) : NULL;
    const char *authority = plain ? proj_get_id_auth_name(plain, 0) : NULL;
    bool has_code = authority && strcmp(authority, "EPSG") == 0;
    long code = has_code ? strtol(proj_get_id_code(plain, 0), NULL, 10) : 0;
    proj_destroy(plain);
    return code > 0 && code <= INT32_MAX ? (int)code : 0;
}

const char *crs_name(const Crs *crs)
{
    const char *name = crs->object ? proj_get_name(crs->object) : "none";
    return name ? name : "unnamed";
}

void crs_describe(const Crs *crs, char text[CRS_DESCRIPTION_SIZE])
{
    int code = crs_epsg(crs);
    const char *terms = !code && crs->kind >= CRS_PROJECTED
                            ? proj_as_proj_string(crs->context, crs->object, PJ_PROJ_4, NULL)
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
    const char *const options[] = {"MULTILINE=NO", "OUTPUT_AXIS=YES", NULL};
    if (!crs->object)
        return NULL;
    const char *wkt = proj_as_wkt(crs->context, crs->object, PJ_WKT1_GDAL, options);
    return wkt ? wkt : proj_as_wkt(crs->context, crs->object, PJ_WKT2_2019, options);
}

/* Destroys the target. */
static PJ *operation_to(const Crs *crs, const PJ *source, PJ *target)
{
    PJ *operation = source && target
                        ? proj_create_crs_to_crs_from_pj(crs->context, source, target, NULL, NULL)
                        : NULL;
    proj_destroy(target);
    return operation ? replace(operation, proj_normalize_for_visualization(crs->context, operation))
                     : NULL;
}

static PJ *from_utm(Crs *crs, int zone)
{
    char pipeline[160];
    snprintf(pipeline, sizeof pipeline,
             "+proj=pipeline +step +inv +proj=utm +zone=%d%s +ellps=WGS84 "
             "+step +proj=unitconvert +xy_in=rad +xy_out=deg",
             abs(zone), zone < 0 ? " +south" : "");
    return start_proj(crs) ? proj_create(crs->context, pipeline) : NULL;
}

PJ *crs_to_wgs84(Crs *crs)
{
    if (utm_zone(crs->familiar_code))
        return from_utm(crs, utm_zone(crs->familiar_code));
    return crs->kind >= CRS_PROJECTED && crs->object
               ? operation_to(crs, crs->object, from_code(crs->context, GCS_WGS_84))
               : NULL;
}

PJ *crs_to_own_datum(Crs *crs)
{
    if (crs->familiar_code)
        return crs_to_wgs84(crs);
    PJ *plain = crs->kind >= CRS_PROJECTED ? unbound(crs->context, crs->object) : NULL;
    if (!plain)
        return NULL;
    Crs base = {.context = crs->context, .kind = CRS_GEOGRAPHIC};
    PJ *target = proj_crs_get_geodetic_crs(crs->context, plain);
    if (target)
        learn_axes(&base, target);
    if (target && base.unit != 1)
        target = replace(target, proj_crs_alter_cs_angular_unit(crs->context, target, "degree",
                                                                RADIANS_PER_DEGREE, NULL, NULL));
    return replace(plain, operation_to(crs, plain, target));
}
