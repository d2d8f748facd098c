/* Every element must be known to be harmless: whatever else a VRT holds may change its pixels. */
#include "image/vrt/vrt.h"

#include "geo/transform.h"
#include "geo/xml.h"
#include "image/gdal/types.h"
#include "image/source/address.h"
#include "image/source/notes.h"
#include "image/source/sizes.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* In pixels. GDAL computes the places of files from their coordinates, and rounds this much away.
 */
static const double most_rounding = 0.001;

typedef struct {
    Vrt *vrt;
    Status *status;
    char folder[PATH_MAX]; /* with its slash, or empty */
    Buffer system;

    BandNotes notes;   /* of the band that is being read, */
    size_t file_count; /* and how many files it has had */
    VrtFile file;      /* that is being read */
    bool has_name;
} VrtReader;

static bool is_named(const XmlElement *element, const char *name)
{
    return element && strcasecmp(xml_name(element), name) == 0;
}

static bool is_file(const XmlElement *element)
{
    return (is_named(element, "SimpleSource") || is_named(element, "ComplexSource")) &&
           is_named(element->parent, "VRTRasterBand");
}

/* What tells of the pixels, and changes none. NODATA_VALUES does. */
static bool is_description(const XmlElement *element)
{
    static const char *const names[] = {
        "Metadata",        "Description", "UnitType",
        "CategoryNames",   "Histograms",  "OverviewList",
        "Overview",        "ColorTable",  "GDALRasterAttributeTable",
        "SourceProperties"};
    if (strcasecmp(xml_attribute(element, "key"), "NODATA_VALUES") == 0)
        return false;
    for (; element; element = element->parent)
        for (size_t i = 0; i < COUNT_OF(names); i++)
            if (is_named(element, names[i]))
                return true;
    return false;
}

static bool read_whole(const XmlElement *element, const char *attribute, int32_t *whole)
{
    double number = noted_number(xml_attribute(element, attribute), INFINITY);
    if (!(fabs(number) <= IMAGE_MOST_SIDE))
        return false;
    *whole = (int32_t)lround(number);
    return fabs(number - *whole) < most_rounding;
}

static bool read_box(const XmlElement *element, Box *box)
{
    bool is_whole =
        read_whole(element, "xOff", &box->left) && read_whole(element, "yOff", &box->top) &&
        read_whole(element, "xSize", &box->right) && read_whole(element, "ySize", &box->bottom);
    *box = (Box){box->left, box->top, box->left + box->right, box->top + box->bottom};
    return is_whole;
}

/* A name that is not ASCII may have come through another encoding. */
static bool read_name(VrtReader *reader, const XmlElement *element)
{
    Buffer *names = &reader->vrt->names;
    const char *name = xml_text(element);
    bool is_relative = *xml_attribute(element, "relativeToVRT") == '1' && *name != '/';
    reader->file.name = names->count;
    reader->has_name =
        buffer_printf(names, reader->status, "%s%s", is_relative ? reader->folder : "", name);
    if (!reader->has_name)
        return false;
    names->count++;
    for (const char *c = name; *c; c++)
        if ((unsigned char)*c > SCHAR_MAX)
            return access((char *)names->items + reader->file.name, F_OK) == 0;
    return *name && !(is_relative && address_is_gdals(name));
}

static bool visit_in_file(VrtReader *reader, const XmlElement *element)
{
    if (is_named(element, "NODATA") && is_named(element->parent, "ComplexSource")) {
        nodata_spell(reader->file.skipped, xml_text(element));
        return true;
    }
    if (is_named(element, "SourceBand"))
        return noted_number(xml_text(element), 0) == reader->vrt->bands + 1;
    return is_named(element, "SrcRect")   ? read_box(element, &reader->file.from)
           : is_named(element, "DstRect") ? read_box(element, &reader->file.to)
                                          : false;
}

static bool are_same_files(const Vrt *vrt, const VrtFile *a, const VrtFile *b)
{
    const char *names = (const char *)vrt->names.items;
    return strcmp(names + a->name, names + b->name) == 0 && strcmp(a->skipped, b->skipped) == 0 &&
           memcmp(&a->from, &b->from, sizeof(Box)) == 0 && memcmp(&a->to, &b->to, sizeof(Box)) == 0;
}

/* Every later band must repeat the files of the first. */
static bool end_file(VrtReader *reader)
{
    Vrt *vrt = reader->vrt;
    VrtFile file = reader->file;
    size_t place = reader->file_count++;
    bool is_placed = reader->has_name && !box_is_empty(file.from) &&
                     box_width(file.from) == box_width(file.to) &&
                     box_height(file.from) == box_height(file.to);
    reader->file = (VrtFile){0};
    reader->has_name = false;
    if (!is_placed || !vrt->bands)
        return is_placed && array_push(&vrt->files, file, reader->status);
    return place < vrt->files.count && are_same_files(vrt, &file, &vrt->files.items[place]);
}

static bool visit_in_band(VrtReader *reader, const XmlElement *element)
{
    const char *text = xml_text(element);
    if (is_named(element, "NoDataValue"))
        nodata_spell(reader->notes.nodata, text);
    else if (is_named(element, "Scale"))
        reader->notes.scale = noted_number(text, 1);
    else if (is_named(element, "Offset"))
        reader->notes.offset = noted_number(text, 0);
    else if (is_named(element, "ColorInterp"))
        return strncasecmp(text, "Alpha", strlen("Alpha")) != 0;
    else
        return is_file(element) && end_file(reader);
    return true;
}

static bool end_band(VrtReader *reader, const XmlElement *band)
{
    Vrt *vrt = reader->vrt;
    const GdalType *type = gdal_type(xml_attribute(band, "dataType"));
    if (type && !vrt->bands++) {
        vrt->type = type->type;
        vrt->notes = reader->notes;
    }
    bool is_alike = type && type->type == vrt->type && reader->file_count == vrt->files.count &&
                    strcmp(reader->notes.nodata, vrt->notes.nodata) == 0 &&
                    reader->notes.scale == vrt->notes.scale &&
                    reader->notes.offset == vrt->notes.offset;
    reader->notes = (BandNotes){.scale = 1};
    reader->file_count = 0;
    return is_alike && !*xml_attribute(band, "subClass");
}

static bool visit_in_root(VrtReader *reader, const XmlElement *element)
{
    GeoTags *tags = &reader->vrt->geotags;
    if (is_named(element, "GeoTransform"))
        return tags->has_transform = transform_from_list(xml_text(element), tags->transform);
    if (is_named(element, "SRS"))
        return !reader->system.count &&
               buffer_append_text(&reader->system, xml_text(element), reader->status);
    return is_named(element, "VRTRasterBand") && end_band(reader, element);
}

static bool end_root(Vrt *vrt, const XmlElement *root)
{
    return is_named(root, "VRTDataset") && !*xml_attribute(root, "subClass") &&
           read_whole(root, "rasterXSize", &vrt->width) &&
           read_whole(root, "rasterYSize", &vrt->height) && MIN(vrt->width, vrt->height) > 0 &&
           vrt->files.count;
}

static bool keeps_plain(VrtReader *reader, const XmlElement *element)
{
    const XmlElement *parent = element->parent;
    reader->vrt->has_colours |= is_named(element, "ColorTable");
    if (is_description(element))
        return true;
    if (is_named(element, "SourceFilename") || is_named(element, "SourceDataset"))
        return read_name(reader, element);
    return !parent                             ? end_root(reader->vrt, element)
           : !parent->parent                   ? visit_in_root(reader, element)
           : is_named(parent, "VRTRasterBand") ? visit_in_band(reader, element)
                                               : is_file(parent) && visit_in_file(reader, element);
}

static void visit(void *user, const XmlElement *element)
{
    VrtReader *reader = user;
    if (!keeps_plain(reader, element))
        reader->vrt->is_plain = false;
}

/* As in GDAL, names are relative to the file that a link leads to. */
static void find_folder(const char *path, char folder[PATH_MAX])
{
    struct stat facts;
    if (lstat(path, &facts) != 0 || !S_ISLNK(facts.st_mode) || !realpath(path, folder))
        snprintf(folder, PATH_MAX, "%s", path);
    char *slash = strrchr(folder, '/');
    *(slash ? slash + 1 : folder) = '\0';
}

static bool starts_like_vrt(int descriptor)
{
    char start[1024] = {0};
    return pread(descriptor, start, sizeof start - 1, 0) > 0 && strstr(start, "<VRTDataset");
}

bool vrt_read(Vrt *vrt, const char *path, Status *status)
{
    *vrt = (Vrt){0};
    struct stat facts;
    bool is_regular = stat(path, &facts) == 0 && S_ISREG(facts.st_mode);
    int descriptor = is_regular ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return true;
    VrtReader reader = {vrt, status, .notes.scale = 1};
    if (starts_like_vrt(descriptor)) {
        find_folder(path, reader.folder);
        vrt->is_plain = true;
        if (!xml_read_file(descriptor, path, (XmlVisitor){visit, &reader}, status))
            vrt->is_plain = false;
        geokeys_pack(&(GeoKeys){.definition = (char *)reader.system.items}, &vrt->geotags.crs,
                     status);
    }
    close(descriptor);
    array_free(&reader.system);
    return status_ok(status);
}

void vrt_free(Vrt *vrt)
{
    array_free(&vrt->names);
    array_free(&vrt->files);
    geotags_free(&vrt->geotags);
    *vrt = (Vrt){0};
}
