#include "image/tiff/gdal_notes.h"

#include "geo/side_file.h"
#include "image/source/notes.h"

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

/* If its decimals are not exact, the note also has the double's bytes, the lowest first. */
static void read_noted_nodata(const XmlElement *note, char nodata[NODATA_SIZE])
{
    const char *hex = xml_attribute(note, "le_hex_equiv");
    if (strspn(hex, "0123456789ABCDEFabcdef") == 16) {
        union {
            uint64_t bits;
            double real;
        } value = {__builtin_bswap64(strtoull(hex, NULL, 16))};
        nodata_print(nodata, value.real);
    } else if (*xml_text(note)) {
        nodata_spell(nodata, xml_text(note));
    }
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
static void note_colour(FileHeader *header, int band, const char *colour)
{
    if (strncasecmp(colour, "Alpha", strlen("Alpha")) == 0)
        header->alpha_band = band;
    else if (band == header->alpha_band)
        header->alpha_band = -1;
}

typedef struct {
    Source *source;
    int page;
    Buffer joint_nodata; /* NODATA_VALUES: a value for each band */
    Status *status;
} NoteReader;

/* The tag and the .aux.xml have the same names for these, in other cases. */
static void note_band(Source *source, long band, const char *name, const XmlElement *note)
{
    if (band < 0 || band >= source->header.bands)
        return;
    BandNotes *notes = &source->notes[band];
    if (strcasecmp(name, "Scale") == 0)
        notes->scale = noted_number(xml_text(note), 1);
    else if (strcasecmp(name, "Offset") == 0)
        notes->offset = noted_number(xml_text(note), 0);
    else if (strcasecmp(name, "ColorInterp") == 0)
        note_colour(&source->header, (int)band, xml_text(note));
    else if (strcasecmp(name, "NoDataValue") == 0)
        read_noted_nodata(note, notes->nodata);
}

static void note_file(NoteReader *reader, const char *domain, const char *name, const char *text)
{
    if (*domain || strcasecmp(name, "NODATA_VALUES") != 0)
        return;
    reader->joint_nodata.count = 0;
    buffer_append_text(&reader->joint_nodata, text, reader->status);
}

static void visit_metadata(void *user, const XmlElement *item)
{
    NoteReader *reader = user;
    if (!xml_match(item, "GDALMetadata/Item"))
        return;
    const char *sample = xml_attribute(item, "sample");
    if (*sample)
        note_band(reader->source, strtol(sample, NULL, 10), xml_attribute(item, "role"), item);
    else
        note_file(reader, xml_attribute(item, "domain"), xml_attribute(item, "name"),
                  xml_text(item));
}

static void visit_aux(void *user, const XmlElement *note)
{
    NoteReader *reader = user;
    if (aux_element_is(note->parent, reader->page, "PAMRasterBand")) {
        long band = strtol(xml_attribute(note->parent, "band"), NULL, 10);
        note_band(reader->source, MAX(band, 0) - 1, xml_name(note), note);
    } else if (aux_element_is(note, reader->page, "Metadata/MDI")) {
        note_file(reader, xml_attribute(note->parent, "domain"), xml_attribute(note, "key"),
                  xml_text(note));
    }
}

bool gdal_notes_read(Source *source, TIFF *tiff, const mathull_image_options *options,
                     Status *status)
{
    FileHeader *header = &source->header;
    source->notes = memory_new((size_t)header->bands, sizeof *source->notes, status);
    if (!source->notes)
        return false;
    char *nodata = read_text_tag(tiff, TIFFTAG_GDAL_NODATA, status);
    char *metadata = read_text_tag(tiff, TIFFTAG_GDAL_METADATA, status);
    BandNotes usual = {.scale = 1};
    nodata_spell(usual.nodata, nodata ? nodata : "");
    for (int band = 0; band < header->bands; band++)
        source->notes[band] = usual;
    header->alpha_band = find_extra_alpha(tiff, header->bands);

    NoteReader reader = {.source = source, .page = page_index(options), .status = status};
    if (!xml_read_text(metadata, (XmlVisitor){visit_metadata, &reader}, status))
        header->quirks |= QUIRK_BAD_METADATA;
    if (!side_file_visit_aux(source->address, (XmlVisitor){visit_aux, &reader}, status))
        header->quirks |= QUIRK_BAD_AUX;
    notes_settle(source, options->nodata, (const char *)reader.joint_nodata.items);
    array_free(&reader.joint_nodata);
    free(nodata);
    free(metadata);
    return status_ok(status);
}
