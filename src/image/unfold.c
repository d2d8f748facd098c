/* In a mosaic the last valid pixel wins, and a pixel in no file is missing. In a VRT each file
 * overwrites what lies below, but for the one value that it skips, and the rest has the nodata
 * value or is zero. */
#include "image/unfold.h"

#include "image/file_list.h"
#include "image/mosaic.h"
#include "image/source/notes.h"
#include "image/window.h"

static bool is_same_nodata(const char *a, const char *b, SampleType type)
{
    ValueSet sets[2] = {0};
    Status status = {0};
    value_set_of_nodata(&sets[0], a, type, &status);
    value_set_of_nodata(&sets[1], b, type, &status);
    bool is_same = status_ok(&status) && !*a == !*b && sets[0].count == sets[1].count &&
                   (!sets[0].count ||
                    memcmp(sets[0].items, sets[1].items, sets[0].count * sizeof(ValueRange)) == 0);
    array_free(&sets[0]);
    array_free(&sets[1]);
    return is_same;
}

static const char *name_of(const Vrt *vrt, const VrtFile *file)
{
    return (const char *)vrt->names.items + file->name;
}

static void keep_touched(Vrt *vrt, Box window)
{
    size_t kept = 0;
    for (size_t i = 0; i < vrt->files.count; i++)
        if (!box_is_empty(box_intersect(vrt->files.items[i].to, window)))
            vrt->files.items[kept++] = vrt->files.items[i];
    vrt->files.count = kept;
}

bool unfold_names(Image *image, Vrt *vrt, const mathull_image_options *options, Status *status)
{
    Buffer *names = &image->names;
    Image whole = {vrt->width, vrt->height, .geotags = vrt->geotags,
                   .name = (char *)names->items + 1};
    Box window;
    if (vrt->is_plain && window_find(&whole, options, &window, status))
        keep_touched(vrt, window);
    vrt->is_plain &= status_ok(status) && vrt->files.count && !page_index(options);
    if (vrt->is_plain)
        *names->items = NAME_OF_VRT;
    for (size_t i = 0; vrt->is_plain && i < vrt->files.count; i++)
        file_list_add(names, NAME_OF_SOURCE, name_of(vrt, &vrt->files.items[i]), status);
    for (size_t at = 0; at < vrt->names.count; at += strlen((char *)vrt->names.items + at) + 1)
        file_list_add(names, NAME_OF_OTHER, (char *)vrt->names.items + at, status);
    return status_ok(status);
}

/* The VRT's notes replace the file's, and it sees no mask. A sparse tile keeps its own fill. */
static bool place_file(Source *source, const VrtFile *file, const Vrt *vrt, const char *nodata)
{
    FileHeader *header = &source->header;
    Box all = {0, 0, vrt->width, vrt->height};
    header->box =
        box_move(header->box, file->to.left - file->from.left, file->to.top - file->from.top);
    header->has_mask = header->nodata_is_joint = false;
    header->alpha_band = -1;
    header->quirks &= QUIRK_LONG_STRIPS;
    for (BandNotes *notes = source->notes; notes < source->notes + header->noted_bands; notes++) {
        *notes = (BandNotes){"", notes->fill, vrt->notes.scale, vrt->notes.offset};
        memcpy(notes->nodata, nodata, NODATA_SIZE);
    }
    Box seen = box_intersect(header->box, all);
    Box meant = box_intersect(file->to, all);
    bool fits = header->type == vrt->type && header->bands >= vrt->bands &&
                memcmp(&seen, &meant, sizeof seen) == 0;
    header->bands = vrt->bands;
    return fits;
}

/* A file may skip only the nodata value. Over another it must skip all that a mosaic calls missing,
 * which includes NaN. */
static bool skips_as_mosaic(const Image *image, const VrtFile *file, const char *nodata)
{
    bool skips_nodata = is_same_nodata(file->skipped, nodata, image->type);
    if (!image->has_overlaps)
        return skips_nodata || !*file->skipped;
    return skips_nodata && (!sample_is_float(image->type) || strcasestr(nodata, "nan"));
}

bool unfold_place(Image *image, const Vrt *vrt, const mathull_image_options *options,
                  Status *status)
{
    char nodata[NODATA_SIZE];
    const char *given = options->nodata;
    nodata_spell(nodata, !given ? vrt->notes.nodata : strcmp(given, "none") == 0 ? "" : given);
    image->width = vrt->width;
    image->height = vrt->height;
    image->type = vrt->type;
    image->has_own_colours = vrt->has_colours;
    image->has_zero_ground =
        !*nodata || (!*vrt->notes.nodata && !is_same_nodata(nodata, "0", vrt->type));
    bool fits = !*vrt->notes.nodata || is_same_nodata(nodata, vrt->notes.nodata, vrt->type);
    for (size_t i = 0; i < image->source_count && fits; i++)
        fits = place_file(&image->sources[i], &vrt->files.items[i], vrt, nodata);
    fits = fits && mosaic_find_overlaps(image, status);
    for (size_t i = 0; i < image->source_count && fits; i++)
        fits = skips_as_mosaic(image, &vrt->files.items[i], vrt->notes.nodata) &&
               (!image->has_overlaps || is_same_nodata(nodata, vrt->notes.nodata, vrt->type));
    image->geotags = vrt->geotags;
    image->geotags.crs = (Buffer){0};
    return fits && size_is_within_limits(vrt->width, vrt->height, image->name, status) &&
           buffer_append(&image->geotags.crs, vrt->geotags.crs.items, vrt->geotags.crs.count,
                         status);
}
