#include "table/parquet/geo_metadata.h"

#include <jansson.h>

void shape_summary_join(void *into, const void *later, size_t size, void *user)
{
    (void)size, (void)user;
    ShapeSummary *summary = into;
    const ShapeSummary *other = later;
    summary->extent = extent_around(summary->extent, other->extent);
    summary->kinds |= other->kinds;
}

static void append_kinds(Buffer *json, uint64_t kinds, Status *status)
{
    static const char *const names[] = {[SHAPE_POINT] = "Point",
                                        [SHAPE_LINE] = "LineString",
                                        [SHAPE_POLYGON] = "Polygon",
                                        [SHAPE_MULTIPOLYGON] = "MultiPolygon"};
    buffer_append_text(json, ",\"geometry_types\":[", status);
    for (size_t kind = SHAPE_POINT, listed = 0; kind < COUNT_OF(names); kind++)
        if (kinds >> kind & 1)
            buffer_printf(json, status, "%s\"%s\"", listed++ ? "," : "", names[kind]);
    buffer_append_text(json, "]", status);
}

/* Adding zero drops the sign of a zero, which would depend on the order in which ranks joined. */
static void append_extent(Buffer *json, Extent extent, Status *status)
{
    const double bounds[] = {extent.min_x, extent.min_y, extent.max_x, extent.max_y};
    for (size_t i = 0; i < COUNT_OF(bounds); i++)
        if (!isfinite(bounds[i]))
            return;
    for (size_t i = 0; i < COUNT_OF(bounds); i++) {
        char text[FORMAT_ROOM];
        *format_real(text, bounds[i] + 0.0, MATHULL_DECIMALS_OF_DOUBLE) = '\0';
        buffer_printf(json, status, "%s%s", i ? "," : ",\"bbox\":[", text);
    }
    buffer_append_text(json, "]", status);
}

/* JSON must be UTF-8. Names in old GeoTIFFs are not, and are taken as Latin-1. */
static void append_as_utf8(Buffer *json, const char *text, Status *status)
{
    json_t *valid = json_string(text);
    for (const uint8_t *at = (const uint8_t *)text; *at; at++) {
        uint8_t pair[] = {0xc0 | *at >> 6, 0x80 | (*at & 0x3f)};
        if (valid || *at < 0x80)
            buffer_append(json, at, 1, status);
        else
            buffer_append(json, pair, sizeof pair, status);
    }
    json_decref(valid);
}

/* Without the key, readers would take the coordinates for degrees. */
static void append_crs(Buffer *json, const Encoder *encoder)
{
    const Georef *georef = encoder->spec.georef;
    bool has_crs = georef && georef_kind(georef) >= GEOREF_PROJECTED;
    const char *projjson = has_crs ? crs_projjson(georef_complete_crs(georef)) : NULL;
    buffer_append_text(json, ",\"crs\":", encoder->status);
    append_as_utf8(json, projjson ? projjson : "null", encoder->status);
}

void geo_metadata_append(Buffer *json, const Encoder *encoder, const ShapeSummary *shapes)
{
    Status *status = encoder->status;
    buffer_append_text(json,
                       "{\"version\":\"1.1.0\",\"primary_column\":\"" GEOMETRY_COLUMN "\","
                       "\"columns\":{\"" GEOMETRY_COLUMN "\":{\"encoding\":\"WKB\"",
                       status);
    append_kinds(json, shapes->kinds, status);
    append_crs(json, encoder);
    append_extent(json, shapes->extent, status);
    buffer_append_text(json,
                       ",\"orientation\":\"counterclockwise\",\"covering\":{\"bbox\":{"
                       "\"xmin\":[\"" BBOX_COLUMN "\",\"xmin\"],"
                       "\"ymin\":[\"" BBOX_COLUMN "\",\"ymin\"],"
                       "\"xmax\":[\"" BBOX_COLUMN "\",\"xmax\"],"
                       "\"ymax\":[\"" BBOX_COLUMN "\",\"ymax\"]}}}}}",
                       status);
}
