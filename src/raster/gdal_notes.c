#include "raster/gdal_notes.h"

#include "geo/side_file.h"

#include <locale.h>
#include <math.h>
#include <strings.h>

/* Whether the tag's getter takes a count depends on who has registered it. To be freed; or NULL. */
static char *read_text_tag(TIFF *tiff, uint32_t tag, Status *status)
{
    const TIFFField *field = TIFFFindField(tiff, tag, TIFF_ANY);
    const char *text = NULL;
    uint32_t count = INT32_MAX;
    if (!field || TIFFFieldDataType(field) != TIFF_ASCII)
        return NULL;
    if (!TIFFFieldPassCount(field))
        TIFFGetField(tiff, tag, &text);
    else if (TIFFFieldSetGetCountSize(field) == sizeof count)
        TIFFGetField(tiff, tag, &count, &text);
    Buffer copy = {0};
    if (text)
        buffer_printf(&copy, status, "%.*s", (int)count, text);
    return (char *)copy.items;
}

/* Some writers use a decimal comma, as printf does in some locales. */
static void use_decimal_point(char *text)
{
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
}

static void print_nodata(char nodata[NODATA_SIZE], double value)
{
    snprintf(nodata, NODATA_SIZE, "%.17g", value);
    use_decimal_point(nodata);
}

/* Leaves a text that strtod reads. A number written with hundreds of digits is shortened. */
static void spell_nodata(char nodata[NODATA_SIZE], char *text)
{
    text += strspn(text, " \t\r\n");
    use_decimal_point(text);
    snprintf(nodata, NODATA_SIZE, "%s", text);
    if (strstr(text, "1.#")) /* as Microsoft's printf had it */
        print_nodata(nodata, strstr(text, "#INF") ? (*text == '-' ? -INFINITY : INFINITY) : NAN);
    locale_t plain = strlen(text) < NODATA_SIZE ? NULL : newlocale(LC_ALL_MASK, "C", NULL);
    if (!plain)
        return;
    char *end;
    double value = strtod_l(text, &end, plain);
    if (end > text)
        print_nodata(nodata, value);
    freelocale(plain);
}

static long number_in(const char *tag, const char *attribute)
{
    const char *value = xml_attribute(tag, attribute);
    return value ? strtol(value, NULL, 10) : -1;
}

/* The start tag of this name within the .aux.xml's element for a band, or NULL. */
static const char *find_band_note(const char *aux, int band, const char *name)
{
    const char *own = xml_tag(aux, "PAMRasterBand");
    while (own && number_in(own, "band") != band + 1)
        own = xml_tag(own, "PAMRasterBand");
    const char *note = xml_tag(own, name);
    const char *next = xml_tag(own, "PAMRasterBand");
    return note && (!next || note < next) ? note : NULL;
}

/* If its decimals are not exact, the note also has the double's bytes, the lowest first. */
static void read_noted_nodata(const char *note, char nodata[NODATA_SIZE])
{
    const char *hex = xml_attribute(note, "le_hex_equiv");
    const char *content = strchr(note, '>');
    if (hex && strspn(hex, "0123456789ABCDEFabcdef") == 16) {
        union {
            uint64_t bits;
            double real;
        } value = {__builtin_bswap64(strtoull(hex, NULL, 16))};
        print_nodata(nodata, value.real);
    } else if (content && content[-1] != '/') {
        char text[400];
        snprintf(text, sizeof text, "%.*s", (int)strcspn(content + 1, "<"), content + 1);
        spell_nodata(nodata, text);
    }
}

bool source_nodata(const Source *source, int band, char nodata[NODATA_SIZE], Status *status)
{
    memcpy(nodata, source->header.nodata, NODATA_SIZE);
    char *aux = source->header.nodata_is_beside ? side_file_read_aux(source->path, status) : NULL;
    const char *note = find_band_note(aux, band, "NoDataValue");
    if (note)
        read_noted_nodata(note, nodata);
    free(aux);
    return status_ok(status);
}

static int find_extra_alpha(TIFF *tiff, int bands)
{
    uint16_t count = 0;
    const uint16_t *kinds = NULL;
    TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds);
    for (int i = 0; i < count && count < bands && kinds; i++)
        if (kinds[i] == EXTRASAMPLE_ASSOCALPHA || kinds[i] == EXTRASAMPLE_UNASSALPHA)
            return bands - count + i;
    return -1;
}

/* GDAL stores any four bands of bytes as RGBA, and notes it if the fourth is, say, infrared. */
static void note_colour(FileHeader *header, long band, const char *note)
{
    const char *content = strchr(note, '>');
    if (!content || band < 0 || band >= header->bands)
        return;
    if (strncasecmp(content, ">Alpha<", strlen(">Alpha<")) == 0)
        header->alpha_band = (int)band;
    else if (band == header->alpha_band)
        header->alpha_band = -1;
}

static void find_alpha(FileHeader *header, TIFF *tiff, const char *metadata, const char *aux)
{
    header->alpha_band = find_extra_alpha(tiff, header->bands);
    for (const char *item = metadata; (item = xml_tag(item, "Item"));) {
        const char *role = xml_attribute(item, "role");
        if (role && strncasecmp(role, "colorinterp", strlen("colorinterp")) == 0)
            note_colour(header, number_in(item, "sample"), item);
    }
    const char *colour = xml_tag(aux, "ColorInterp");
    for (const char *own = xml_tag(aux, "PAMRasterBand"); own && colour;) {
        const char *next = xml_tag(own, "PAMRasterBand");
        if (colour < own)
            colour = xml_tag(own, "ColorInterp");
        if (colour && (!next || colour < next))
            note_colour(header, number_in(own, "band") - 1, colour);
        own = next;
    }
}

bool gdal_notes_read(Source *source, TIFF *tiff, Status *status)
{
    FileHeader *header = &source->header;
    char *nodata = read_text_tag(tiff, TIFFTAG_GDAL_NODATA, status);
    char *metadata = read_text_tag(tiff, TIFFTAG_GDAL_METADATA, status);
    char *aux = side_file_read_aux(source->path, status);
    if (nodata)
        spell_nodata(header->nodata, nodata);
    header->nodata_is_beside = xml_tag(aux, "NoDataValue");
    find_alpha(header, tiff, metadata, aux);
    free(nodata);
    free(metadata);
    free(aux);
    return status_ok(status);
}
