#include "geo/geotags.h"

#include "geo/side_file.h"
#include "geo/transform.h"

#include <ctype.h>
#include <xtiffio.h>

/* libtiff keeps tags that it does not know as they are stored. But a caller may have registered
 * these, and then the getter may take a count of 16 bits, or none. */
static size_t get_array(TIFF *tiff, uint32_t tag, TIFFDataType type, const void **items)
{
    const TIFFField *field = TIFFFindField(tiff, tag, TIFF_ANY);
    if (!field || TIFFFieldDataType(field) != type)
        return 0;
    if (!TIFFFieldPassCount(field))
        return type == TIFF_ASCII && TIFFGetField(tiff, tag, items) ? strlen(*items) : 0;
    uint32_t wide = 0;
    uint16_t narrow = 0;
    if (TIFFFieldReadCount(field) == TIFF_VARIABLE2)
        return TIFFGetField(tiff, tag, &wide, items) ? wide : 0;
    return TIFFGetField(tiff, tag, &narrow, items) ? narrow : 0;
}

static Numbers get_numbers(TIFF *tiff, uint32_t tag)
{
    const void *items = NULL;
    size_t count = get_array(tiff, tag, TIFF_DOUBLE, &items);
    return (Numbers){items, count};
}

enum { TRANSFORM_MOST_NUMBERS = 16 };

/* Against the standard, some writers store a transform as floats. */
static Numbers get_widened(TIFF *tiff, uint32_t tag, double room[TRANSFORM_MOST_NUMBERS])
{
    const void *floats = NULL;
    size_t count = get_array(tiff, tag, TIFF_FLOAT, &floats);
    count = MIN(count, TRANSFORM_MOST_NUMBERS);
    for (size_t i = 0; i < count; i++)
        room[i] = ((const float *)floats)[i];
    return count ? (Numbers){room, count} : get_numbers(tiff, tag);
}

static GeoKeys get_keys(TIFF *tiff)
{
    const void *directory = NULL;
    const void *text = NULL;
    Numbers numbers = get_numbers(tiff, TIFFTAG_GEODOUBLEPARAMS);
    GeoKeys keys = {.numbers = numbers.items,
                    .number_count = numbers.count,
                    .directory_count =
                        get_array(tiff, TIFFTAG_GEOKEYDIRECTORY, TIFF_SHORT, &directory),
                    .text_size = get_array(tiff, TIFFTAG_GEOASCIIPARAMS, TIFF_ASCII, &text)};
    keys.directory = directory;
    keys.text = text;
    return keys;
}

/* From its dot, or empty. */
static const char *extension_of(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot : path + strlen(path);
}

/* For a.tif: a.tfw, a.tifw and a.wld, each in small letters and then in capitals. */
static bool read_world_file(const char *path, double transform[6], Status *status)
{
    const char *own = extension_of(path);
    size_t length = strlen(own);
    char endings[3][16] = {"", "", ".wld"};
    if (length > 2) {
        snprintf(endings[0], sizeof endings[0], ".%c%cw", own[1], own[length - 1]);
        snprintf(endings[1], sizeof endings[1], "%sw", own);
    }
    bool found = false;
    for (int i = length > 2 ? 0 : 4; i < 6 && !found; i++) {
        for (char *c = endings[i / 2]; *c; c++)
            if (isalpha((unsigned char)*c))
                *c = i % 2 ? *c & ~0x20 : *c | 0x20;
        char *text = side_file_read(path, (size_t)(own - path), endings[i / 2], status);
        found = text && transform_from_world_file(text, transform);
        free(text);
    }
    return found;
}

static bool has_prj(const char *path, Status *status)
{
    size_t stem = (size_t)(extension_of(path) - path);
    char *text = side_file_read(path, stem, ".prj", status);
    if (!text)
        text = side_file_read(path, stem, ".PRJ", status);
    bool found = text;
    free(text);
    return found;
}

typedef struct {
    GeoTags *tags;
    int page;
    Buffer definition;
    Status *status;
} AuxPlace;

/* ArcGIS writes a GeodataXform. Where GDAL has added an SRS, that wins. */
static void visit_aux(void *user, const XmlElement *element)
{
    AuxPlace *aux = user;
    GeoTags *tags = aux->tags;
    const char *text = xml_text(element);
    if (aux_element_is(element, aux->page, "GeoTransform"))
        tags->has_transform |= transform_from_list(text, tags->transform);
    tags->has_control_points |= aux_element_is(element, aux->page, "GCPList/GCP") ||
                                xml_match(element, "GeodataXform/SourceGCPs/Double");
    bool is_esri =
        !aux->definition.count && xml_match(element, "GeodataXform/SpatialReference/WKT");
    if (*text && (is_esri || aux_element_is(element, aux->page, "SRS"))) {
        aux->definition.count = 0;
        buffer_append_text(&aux->definition, text, aux->status);
    }
}

bool geotags_read(GeoTags *tags, TIFF *tiff, const char *path, int page, Status *status)
{
    *tags = (GeoTags){0};
    GeoKeys keys = get_keys(tiff);
    double room[3][TRANSFORM_MOST_NUMBERS];
    TransformTags own = {get_widened(tiff, TIFFTAG_GEOPIXELSCALE, room[0]),
                         get_widened(tiff, TIFFTAG_GEOTIEPOINTS, room[1]),
                         get_widened(tiff, TIFFTAG_GEOTRANSMATRIX, room[2]),
                         geokeys_code(&keys, GTRasterTypeGeoKey) == RasterPixelIsPoint};
    AuxPlace aux = {.tags = tags, .page = page, .status = status};
    side_file_visit_aux(path, (XmlVisitor){visit_aux, &aux}, status);
    keys.definition = (const char *)aux.definition.items;
    if (!tags->has_transform && transform_from_tags(&own, tags->transform)) {
        tags->has_transform = true;
        tags->has_negative_scale = transform_is_scaled(&own) && own.scale.items[1] < 0;
    }
    tags->has_transform = tags->has_transform || read_world_file(path, tags->transform, status);
    tags->has_control_points |= own.tiepoints.count >= (tags->has_transform ? 12 : 6);
    tags->has_prj = has_prj(path, status);
    if (!status_ok(status) || !geokeys_pack(&keys, &tags->crs, status))
        geotags_free(tags);
    array_free(&aux.definition);
    return status_ok(status);
}

static bool register_tags(TIFF *tiff)
{
    enum { ANY = TIFF_VARIABLE };
    static const TIFFFieldInfo fields[] = {
        {TIFFTAG_GEOPIXELSCALE, ANY, ANY, TIFF_DOUBLE, FIELD_CUSTOM, true, true, "PixelScale"},
        {TIFFTAG_GEOTIEPOINTS, ANY, ANY, TIFF_DOUBLE, FIELD_CUSTOM, true, true, "Tiepoints"},
        {TIFFTAG_GEOTRANSMATRIX, ANY, ANY, TIFF_DOUBLE, FIELD_CUSTOM, true, true, "Transformation"},
        {TIFFTAG_GEOKEYDIRECTORY, ANY, ANY, TIFF_SHORT, FIELD_CUSTOM, true, true, "GeoKeys"},
        {TIFFTAG_GEODOUBLEPARAMS, ANY, ANY, TIFF_DOUBLE, FIELD_CUSTOM, true, true, "GeoDoubles"},
        {TIFFTAG_GEOASCIIPARAMS, ANY, ANY, TIFF_ASCII, FIELD_CUSTOM, true, false, "GeoText"}};
    return TIFFMergeFieldInfo(tiff, fields, COUNT_OF(fields)) == 0;
}

static bool write_transform(const double t[6], TIFF *tiff)
{
    if (t[2] == 0 && t[4] == 0 && t[5] < 0)
        return TIFFSetField(tiff, TIFFTAG_GEOPIXELSCALE, 3, (double[]){t[1], -t[5], 0}) &&
               TIFFSetField(tiff, TIFFTAG_GEOTIEPOINTS, 6, (double[]){0, 0, 0, t[0], t[3], 0});
    double matrix[16] = {t[1], t[2], 0, t[0], t[4], t[5], 0, t[3], [15] = 1};
    return TIFFSetField(tiff, TIFFTAG_GEOTRANSMATRIX, 16, matrix);
}

static bool write_keys(const GeoKeys *keys, TIFF *tiff)
{
    return (!keys->directory_count || TIFFSetField(tiff, TIFFTAG_GEOKEYDIRECTORY,
                                                   (int)keys->directory_count, keys->directory)) &&
           (!keys->number_count ||
            TIFFSetField(tiff, TIFFTAG_GEODOUBLEPARAMS, (int)keys->number_count, keys->numbers)) &&
           (!keys->text_size || TIFFSetField(tiff, TIFFTAG_GEOASCIIPARAMS, keys->text));
}

bool geotags_pack_system(const Crs *crs, Buffer *flat, Status *status)
{
    bool is_geographic = crs->kind == CRS_GEOGRAPHIC;
    int code = crs_epsg(crs);
    uint16_t directory[][4] = {
        {GvCurrentVersion, 1, 0, 3},
        {GTModelTypeGeoKey, 0, 1, is_geographic ? ModelTypeGeographic : ModelTypeProjected},
        {GTRasterTypeGeoKey, 0, 1, RasterPixelIsArea},
        {is_geographic ? GeographicTypeGeoKey : ProjectedCSTypeGeoKey, 0, 1, (uint16_t)code}};
    Buffer text = {0};
    if (!code || code >= KvUserDefined) {
        const char *wkt = crs_wkt(crs);
        buffer_printf(&text, status, GEOKEYS_WKT_PREFIX "%.60000s|", wkt ? wkt : "");
        directory[1][3] = KvUserDefined;
        memcpy(directory[3],
               (uint16_t[]){PCSCitationGeoKey, TIFFTAG_GEOASCIIPARAMS, (uint16_t)text.count, 0},
               sizeof directory[3]);
    }
    GeoKeys keys = {.directory = directory[0],
                    .directory_count = sizeof directory / sizeof(uint16_t),
                    .text = (const char *)text.items,
                    .text_size = text.count};
    bool done = status_ok(status) && geokeys_pack(&keys, flat, status);
    array_free(&text);
    return done;
}

bool geotags_make(GeoTags *tags, const double transform[6], int epsg, Status *status)
{
    *tags = (GeoTags){.has_transform = true};
    memcpy(tags->transform, transform, sizeof tags->transform);
    Crs crs;
    if (crs_open_code(&crs, epsg, status) && crs.kind < CRS_PROJECTED)
        status_record(status, MATHULL_MISUSED, "EPSG:%d is no projected or geographic system",
                      epsg);
    if (!status_ok(status) || !geotags_pack_system(&crs, &tags->crs, status))
        geotags_free(tags);
    crs_close(&crs);
    return status_ok(status);
}

/* A system from a side file has no keys yet. */
static bool write_definition(const GeoKeys *keys, TIFF *tiff, Status *status)
{
    Crs crs;
    Buffer flat = {0};
    GeoKeys made = *keys;
    if (crs_open(&crs, keys, status) && crs.object && geotags_pack_system(&crs, &flat, status))
        made = geokeys_view(&flat);
    bool done = status_ok(status) && write_keys(&made, tiff);
    array_free(&flat);
    crs_close(&crs);
    return done;
}

bool geotags_write(const GeoTags *tags, TIFF *tiff, Status *status)
{
    if (!tags->has_transform)
        return status_ok(status);
    GeoKeys keys = geokeys_view(&tags->crs);
    if (register_tags(tiff) && write_transform(tags->transform, tiff) &&
        (keys.definition ? write_definition(&keys, tiff, status) : write_keys(&keys, tiff)))
        return status_ok(status);
    return status_fail(status, "%s: cannot write the georeferencing", TIFFFileName(tiff));
}

bool geotags_same_crs(const GeoTags *a, const GeoTags *b, char *difference, size_t size)
{
    GeoKeys keys[2] = {geokeys_view(&a->crs), geokeys_view(&b->crs)};
    if (geokeys_match(&keys[0], &keys[1]))
        return true;
    Crs systems[2];
    char names[2][CRS_DESCRIPTION_SIZE];
    Status status = {0};
    for (int i = 0; i < 2; i++) {
        crs_open(&systems[i], &keys[i], &status);
        crs_complete(&systems[i], &status);
        crs_describe(&systems[i], names[i]);
    }
    bool same = crs_same(&systems[0], &systems[1]);
    snprintf(difference, size, "their coordinate systems are %s and %s%s", names[0],
             strcmp(names[0], names[1]) == 0 ? "another " : "", names[1]);
    if (!status_ok(&status))
        snprintf(difference, size, "their coordinate systems cannot be compared (%s)",
                 status.message);
    crs_close(&systems[0]);
    crs_close(&systems[1]);
    return same;
}

void geotags_free(GeoTags *tags)
{
    array_free(&tags->crs);
}
