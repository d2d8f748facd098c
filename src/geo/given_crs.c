#include "geo/given_crs.h"

#include "geo/crs.h"
#include "geo/geotags.h"
#include "geo/side_file.h"

#include <strings.h>

/* Without white space around it, or the mark with which Windows starts a file. */
static char *trim(char *text)
{
    text += strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    text += strspn(text, " \t\r\n");
    for (size_t length = strlen(text); length && strchr(" \t\r\n", text[length - 1]);)
        text[--length] = '\0';
    return text;
}

/* Of "EPSG:4326" or "4326"; else 0. */
static int epsg_code(const char *text)
{
    text += strncasecmp(text, "EPSG:", 5) == 0 ? 5 : 0;
    size_t digits = strspn(text, "0123456789");
    return digits < 10 && !text[digits] ? (int)strtol(text, NULL, 10) : 0;
}

/* Leaves `wkt` empty if PROJ reads no system in the text. */
static void spell_as_wkt(const char *text, Buffer *wkt, Status *status)
{
    bool is_name = !strpbrk(text, "[:=");
    bool lacks_type = !strpbrk(text, "[{") && strchr(text, '=') && !strstr(text, "type=crs");
    Buffer whole = {0};
    Proj *proj = buffer_printf(&whole, status, "%s%s", text, lacks_type ? " +type=crs" : "")
                     ? libraries_open(status)
                     : NULL;
    PJ *object = proj ? proj->create(proj->context, (const char *)whole.items) : NULL;
    if (object) {
        /* For a name that it does not know, PROJ gives some system with a similar one. */
        const char *name = proj->get_name(object);
        bool is_meant = !is_name || (name && strcasecmp(name, text) == 0);
        const char *spelled =
            is_meant ? proj->as_wkt(proj->context, object, PJ_WKT2_2019, NULL) : NULL;
        if (spelled)
            buffer_append_text(wkt, spelled, status);
        proj->destroy(object);
    }
    libraries_close(proj);
    array_free(&whole);
}

static void pack_text(const char *text, Buffer *flat, Status *status)
{
    Crs crs = {0};
    Buffer wkt = {0};
    if (epsg_code(text)) {
        if (crs_open_code(&crs, epsg_code(text), status) && crs.kind >= CRS_PROJECTED)
            geotags_pack_system(&crs, flat, status);
    } else {
        spell_as_wkt(text, &wkt, status);
        GeoKeys keys = {.definition = (const char *)wkt.items};
        if (status_ok(status) && crs_open(&crs, &keys, status) && crs.kind != CRS_UNKNOWN)
            geokeys_pack(&keys, flat, status);
    }
    crs_close(&crs);
    array_free(&wkt);
}

bool given_crs_pack(const char *given, Buffer *flat, Status *status)
{
    char *stored = side_file_read(given, strlen(given), "", status);
    bool is_file = stored;
    char *text = is_file ? stored : memory_copy_text(given, status);
    if (text && status_ok(status))
        pack_text(trim(text), flat, status);
    free(text);
    if (flat->count)
        return status_ok(status);
    if (is_file)
        return status_fail(status, "%s: holds no coordinate system of a map that PROJ reads",
                           given);
    return status_misuse(status,
                         "'%.*s' is neither a file nor a coordinate system of a map that PROJ "
                         "reads, such as EPSG:32633",
                         (int)MIN(strcspn(given, "\r\n"), 200), given);
}
