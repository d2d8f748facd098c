/* libgeotiff resolves the codes and the many spellings of each parameter. Its own PROJ strings are
 * of no use here, because they round the numbers and drop the datum. */
#include "geo/keys_wkt.h"

#include "base/format.h"
#include "geo/ellipsoid.h"

#include <mathull/output.h>

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <xtiffio.h>

/* libgeotiff gives up to four angles, then the scale, the false easting and the false northing. */
enum { ANGLES = 4, SCALE = 4, FALSE_EASTING, FALSE_NORTHING };

typedef struct {
    int code;
    bool has_scale;
    const char *name;
    const char *angles[ANGLES];
} ProjectionMethod;

#define ORIGIN "latitude_of_origin", "central_meridian"
#define CENTRE "latitude_of_center", "longitude_of_center"
#define PARALLELS "standard_parallel_1", "standard_parallel_2"
#define SKEW "azimuth", "rectified_grid_angle"

static const ProjectionMethod mercator_2sp = {
    CT_Mercator, false, "Mercator_2SP", {NULL, "central_meridian", "standard_parallel_1"}};

static const ProjectionMethod methods[] = {
    {CT_TransverseMercator, true, "Transverse_Mercator", {ORIGIN}},
    {CT_TransvMercator_SouthOriented, true, "Transverse_Mercator_South_Orientated", {ORIGIN}},
    {CT_ObliqueMercator, true, "Hotine_Oblique_Mercator", {CENTRE, SKEW}},
    {CT_HotineObliqueMercatorAzimuthCenter,
     true,
     "Hotine_Oblique_Mercator_Azimuth_Center",
     {CENTRE, SKEW}},
    {CT_ObliqueMercator_Laborde, true, "Laborde_Oblique_Mercator", {CENTRE, "azimuth"}},
    {CT_Mercator, true, "Mercator_1SP", {ORIGIN}},
    {CT_LambertConfConic_1SP, true, "Lambert_Conformal_Conic_1SP", {ORIGIN}},
    {CT_LambertConfConic_2SP, false, "Lambert_Conformal_Conic_2SP", {ORIGIN, PARALLELS}},
    {CT_LambertAzimEqualArea, false, "Lambert_Azimuthal_Equal_Area", {CENTRE}},
    {CT_AlbersEqualArea, false, "Albers_Conic_Equal_Area", {PARALLELS, CENTRE}},
    {CT_AzimuthalEquidistant, false, "Azimuthal_Equidistant", {CENTRE}},
    {CT_EquidistantConic, false, "Equidistant_Conic", {PARALLELS, CENTRE}},
    {CT_Stereographic, true, "Stereographic", {ORIGIN}},
    {CT_PolarStereographic, true, "Polar_Stereographic", {ORIGIN}},
    {CT_ObliqueStereographic, true, "Oblique_Stereographic", {ORIGIN}},
    {CT_Equirectangular, false, "Equirectangular", {ORIGIN, "standard_parallel_1"}},
    {CT_CassiniSoldner, false, "Cassini_Soldner", {ORIGIN}},
    {CT_Gnomonic, false, "Gnomonic", {ORIGIN}},
    {CT_MillerCylindrical, false, "Miller_Cylindrical", {CENTRE}},
    {CT_Orthographic, false, "Orthographic", {ORIGIN}},
    {CT_Polyconic, false, "Polyconic", {ORIGIN}},
    {CT_Robinson, false, "Robinson", {NULL, "longitude_of_center"}},
    {CT_Sinusoidal, false, "Sinusoidal", {NULL, "longitude_of_center"}},
    {CT_VanDerGrinten, false, "VanDerGrinten", {NULL, "central_meridian"}},
    {CT_NewZealandMapGrid, false, "New_Zealand_Map_Grid", {ORIGIN}},
    {CT_CylindricalEqualArea,
     false,
     "Cylindrical_Equal_Area",
     {"standard_parallel_1", "central_meridian"}}};

typedef struct {
    KeysWkt *out;
    const GeoKeys *keys;
    const Proj *proj;
    GTIFDefn system;
    char citation[4 * KEYS_NAME_SIZE]; /* of the geographic system */
} Speller;

static void put(Speller *speller, const char *format, ...) PRINTF_LIKE(2);

static void put(Speller *speller, const char *format, ...)
{
    KeysWkt *out = speller->out;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(out->text + out->length, sizeof out->text - out->length, format, arguments);
    va_end(arguments);
    out->length += strlen(out->text + out->length);
}

static void put_number(Speller *speller, const char *before, double value)
{
    char text[FORMAT_ROOM];
    *format_real(text, value, MATHULL_DECIMALS_OF_DOUBLE) = '\0';
    put(speller, "%s%s", before, text);
}

/* A name ends at a bar, which separates the parts of a citation. */
static void open_node(Speller *speller, const char *keyword, const char *name)
{
    put(speller, "%s[\"", keyword);
    for (size_t i = 0; name[i] && name[i] != '|' && i < KEYS_NAME_SIZE; i++)
        put(speller, "%c", name[i] == '"' ? '\'' : (uint8_t)name[i] >= ' ' ? name[i] : ' ');
    put(speller, "\"");
}

static void close_node(Speller *speller, int code)
{
    if (code > 0 && code != KvUserDefined)
        put(speller, ",AUTHORITY[\"EPSG\",\"%d\"]", code);
    put(speller, "]");
}

/* Named by the register, else by a part of the citation such as "Datum = ...", else by default.
 * Frees the register's name. */
static void open_named(Speller *speller, const char *keyword, char *registered, const char *label,
                       const char *fallback)
{
    const char *cited = strstr(speller->citation, label);
    open_node(speller, keyword, registered ? registered : cited ? cited + strlen(label) : fallback);
    speller->proj->GTIFFreeMemory(registered);
}

static void put_ellipsoid(Speller *speller)
{
    const Proj *proj = speller->proj;
    const GTIFDefn *system = &speller->system;
    char *name = NULL;
    proj->GTIFGetEllipsoidInfoEx(proj->context, system->Ellipsoid, &name, NULL, NULL);
    open_named(speller, ",SPHEROID", name, "Ellipsoid = ", "unnamed");
    double a = system->SemiMajor;
    double inverse = geokeys_number(speller->keys, GeogInvFlatteningGeoKey);
    if (isnan(inverse)) /* rounding gives back the few decimals that defined it */
        inverse = a == system->SemiMinor ? 0 : round(a / (a - system->SemiMinor) * 1e10) / 1e10;
    put_number(speller, ",", a > 0 ? a : WGS84_RADIUS); /* GDAL assumes WGS 84 too */
    put_number(speller, ",", a > 0 ? inverse : WGS84_INVERSE_FLATTENING);
    close_node(speller, system->Ellipsoid);
}

static void put_datum(Speller *speller)
{
    const Proj *proj = speller->proj;
    const GTIFDefn *system = &speller->system;
    char *name = NULL;
    proj->GTIFGetDatumInfoEx(proj->context, system->Datum, &name, NULL);
    open_named(speller, ",DATUM", name, "Datum = ", "unnamed");
    put_ellipsoid(speller);
    for (int i = 0; i < 7 && system->TOWGS84Count; i++)
        put_number(speller, i ? "," : ",TOWGS84[", system->TOWGS84[i]);
    put(speller, "%s", system->TOWGS84Count ? "]" : "");
    close_node(speller, system->Datum);
}

static double degrees_per_unit(const Speller *speller)
{
    double radians = geokeys_number(speller->keys, GeogAngularUnitSizeGeoKey);
    bool is_own = !geokeys_epsg(speller->keys, GeogAngularUnitsGeoKey) && radians > 0;
    return is_own ? radians / RADIANS_PER_DEGREE : speller->system.UOMAngleInDegrees;
}

static void put_geographic(Speller *speller, const char *keyword)
{
    const Proj *proj = speller->proj;
    const GTIFDefn *system = &speller->system;
    double unit = degrees_per_unit(speller);
    char *names[3] = {0};
    proj->GTIFGetGCSInfoEx(proj->context, system->GCS, &names[0], NULL, NULL, NULL);
    proj->GTIFGetPMInfoEx(proj->context, system->PM, &names[1], NULL);
    proj->GTIFGetUOMAngleInfoEx(proj->context, system->UOMAngle, &names[2], NULL);
    open_named(speller, keyword, names[0],
               "GCS Name = ", speller->citation[0] ? speller->citation : "unknown");
    put_datum(speller);
    open_named(speller, ",PRIMEM", names[1],
               "Primem = ", system->PMLongToGreenwich == 0 ? "Greenwich" : "unnamed");
    put_number(speller, ",", system->PMLongToGreenwich / unit);
    put(speller, "]");
    open_named(speller, ",UNIT", names[2], "AUnits = ", unit == 1 ? "degree" : "unknown");
    put_number(speller, ",", unit * RADIANS_PER_DEGREE);
    put(speller, "]");
    close_node(speller, system->Model == ModelTypeProjected ? system->GCS : 0);
}

static void put_parameter(Speller *speller, const char *name, double value)
{
    open_node(speller, ",PARAMETER", name);
    put_number(speller, ",", value);
    put(speller, "]");
}

static void put_projection(Speller *speller, const ProjectionMethod *method)
{
    const double *values = speller->system.ProjParm;
    put_geographic(speller, ",GEOGCS");
    put(speller, ",PROJECTION[\"%s\"]", method->name);
    for (int i = 0; i < ANGLES; i++)
        if (method->angles[i])
            put_parameter(speller, method->angles[i], values[i] / degrees_per_unit(speller));
    if (method->has_scale)
        put_parameter(speller, "scale_factor", values[SCALE]);
    put_parameter(speller, "false_easting", values[FALSE_EASTING] / speller->out->metres);
    put_parameter(speller, "false_northing", values[FALSE_NORTHING] / speller->out->metres);
}

static const ProjectionMethod *find_method(const GTIFDefn *system)
{
    if (system->CTProjection == CT_Mercator && system->ProjParmId[2] == ProjStdParallel1GeoKey)
        return &mercator_2sp;
    for (size_t i = 0; i < COUNT_OF(methods); i++)
        if (methods[i].code == system->CTProjection)
            return &methods[i];
    return NULL;
}

static void put_plane(Speller *speller)
{
    const Proj *proj = speller->proj;
    KeysWkt *out = speller->out;
    const GTIFDefn *system = &speller->system;
    const ProjectionMethod *method = find_method(system);
    char *unit = NULL;
    proj->GTIFGetUOMLengthInfoEx(proj->context, system->UOMLength, &unit, NULL);
    if (unit || method || geokeys_number(speller->keys, ProjLinearUnitSizeGeoKey) > 0)
        out->metres = system->UOMLengthInMeters;
    snprintf(out->unit_name, sizeof out->unit_name, "%s",
             unit               ? unit
             : out->metres == 1 ? "metre"
                                : "unknown");
    proj->GTIFFreeMemory(unit);
    if (!(out->metres > 0))
        return;

    char name[KEYS_NAME_SIZE];
    bool is_named = geokeys_text(speller->keys, GTCitationGeoKey, name, sizeof name) ||
                    geokeys_text(speller->keys, PCSCitationGeoKey, name, sizeof name);
    const char *cited = strstr(name, "PCS Name = ");
    open_node(speller, method ? "PROJCS" : "LOCAL_CS",
              cited      ? cited + strlen("PCS Name = ")
              : is_named ? name
                         : "unnamed");
    out->is_on_earth = method;
    if (method)
        put_projection(speller, method);
    open_node(speller, ",UNIT", out->unit_name);
    put_number(speller, ",", out->metres);
    close_node(speller, system->UOMLength);
    put(speller, "]");
}

static void stay_silent(GTIF *reader, int level, const char *format, ...)
{
    (void)reader, (void)level, (void)format;
}

static bool normalise(Speller *speller)
{
    const Proj *proj = speller->proj;
    const GeoKeys *keys = speller->keys;
    ST_TIFF *tags = keys->directory_count ? proj->ST_Create() : NULL;
    if (!tags)
        return false;
    proj->ST_SetKey(tags, TIFFTAG_GEOKEYDIRECTORY, (int)keys->directory_count, STT_SHORT,
                    (void *)keys->directory);
    if (keys->number_count)
        proj->ST_SetKey(tags, TIFFTAG_GEODOUBLEPARAMS, (int)keys->number_count, STT_DOUBLE,
                        (void *)keys->numbers);
    proj->ST_SetKey(tags, TIFFTAG_GEOASCIIPARAMS, (int)keys->text_size + 1, STT_ASCII,
                    (void *)keys->text);
    TIFFMethod access;
    proj->GTIFSetSimpleTagsMethods(&access);
    GTIF *reader = proj->GTIFNewWithMethodsEx(tags, &access, stay_silent, NULL);
    bool done = reader;
    if (reader) {
        proj->GTIFAttachPROJContext(reader, proj->context);
        done = proj->GTIFGetDefn(reader, &speller->system);
        proj->GTIFFree(reader);
    }
    proj->ST_Destroy(tags);
    return done;
}

bool keys_are_geographic(const GeoKeys *keys)
{
    int model = geokeys_code(keys, GTModelTypeGeoKey);
    return model == ModelTypeGeographic ||
           (!model && geokeys_epsg(keys, GeographicTypeGeoKey) &&
            !geokeys_any(keys, ProjectedCSTypeGeoKey, ProjLinearUnitsGeoKey));
}

void keys_wkt(KeysWkt *wkt, const GeoKeys *keys, const Proj *proj)
{
    *wkt = (KeysWkt){0};
    Speller speller = {.out = wkt, .keys = keys, .proj = proj};
    if (!normalise(&speller))
        return;
    geokeys_text(keys, GeogCitationGeoKey, speller.citation, sizeof speller.citation);
    wkt->is_on_earth = keys_are_geographic(keys);
    if (wkt->is_on_earth)
        put_geographic(&speller, "GEOGCS");
    else
        put_plane(&speller);
}
