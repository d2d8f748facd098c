#include "image/remarks.h"

#include "base/sized.h"

static const struct {
    unsigned quirk;
    const char *text;
} quirks[] = {
    {QUIRK_FURTHER_PAGES, "has further pages; the first is read, unless --page names another"},
    {QUIRK_IMAGEJ_PLANES, "is an ImageJ stack behind one directory, of which only the first plane "
                          "is read; ImageJ can save the planes as an image sequence"},
    {QUIRK_LONG_STRIPS, "its strips are so long that every rank decodes most of them; "
                        "gdal_translate -co TILED=YES makes a faster file"},
    {QUIRK_BAD_METADATA, "GDAL's metadata in it is not well-formed XML, and is read only up to the "
                         "fault"},
    {QUIRK_BAD_AUX, "its .aux.xml is not well-formed XML, and is read only up to the fault"},
    {QUIRK_NEGATIVE_SCALE, "its ScaleY is negative, which by the standard means south-up; it is "
                           "read as north-up, as in GDAL"},
    {QUIRK_CONTROL_POINTS, "its ground control points are not used; gdalwarp applies them"},
    {QUIRK_PRJ, "the .prj file beside it is not used, as in GDAL; --crs FILE.prj uses it"}};

void remarks_on_files(Buffer *lines, const Image *image, Status *status)
{
    unsigned all = 0;
    for (size_t k = 0; k < COUNT_OF(quirks); k++) {
        size_t count = 0;
        for (size_t i = 0; i < image->source_count; i++)
            if (image->sources[i].header.quirks & quirks[k].quirk && !count++)
                buffer_append_text(lines, image->sources[i].path, status);
        if (count > 1)
            buffer_printf(lines, status, " (and %zu more)", count - 1);
        if (count)
            buffer_printf(lines, status, ": %s\n", quirks[k].text);
        all |= count ? quirks[k].quirk : 0;
    }
    if (image->geotags.crs.count && !image->geotags.has_transform && !(all & QUIRK_CONTROL_POINTS))
        buffer_printf(lines, status,
                      "%s: has a coordinate system but no transform, so measures stay in pixels\n",
                      image->name);
}

static void remark_on_scales(Buffer *lines, const Image *image, int band, Status *status)
{
    const BandNotes *first = source_notes(image->sources, band);
    for (size_t i = 1; i < image->source_count; i++) {
        const BandNotes *other = source_notes(&image->sources[i], band);
        if (other->scale == first->scale && other->offset == first->offset)
            continue;
        buffer_printf(lines, status,
                      "%s and %s: their scale and offset differ (%.9g and %.9g; %.9g and %.9g), "
                      "but samples are compared as stored; gdal_translate -unscale applies them\n",
                      image->sources[0].path, image->sources[i].path, first->scale, first->offset,
                      other->scale, other->offset);
        return;
    }
    if (first->scale != 1 || first->offset != 0)
        buffer_printf(lines, status,
                      "%s: has a scale of %.9g and an offset of %.9g, which are not applied: "
                      "samples are selected and shown as stored\n",
                      image->name, first->scale, first->offset);
}

/* The greatest sample that any file has the bits for. */
static uint64_t greatest_stored(const Image *image)
{
    if (!image->source_count || sample_is_signed(image->type) || sample_is_float(image->type))
        return UINT64_MAX;
    int bits = 1;
    for (size_t i = 0; i < image->source_count; i++)
        bits = MAX(bits, image->sources[i].header.stored_bits);
    return UINT64_MAX >> (64 - bits);
}

static bool is_nodata_everywhere(const Image *image, const Selection *selection, Status *status)
{
    ValueSet nodata = {0};
    ValueSet rest = {0};
    for (size_t i = 0; i < MAX(image->source_count, 1) && !rest.count; i++) {
        const Source *source = image->source_count ? &image->sources[i] : NULL;
        nodata.count = 0;
        value_set_of_nodata(&nodata, image_nodata(image, source, selection->band), image->type,
                            status);
        value_set_subtract(&rest, &selection->values, &nodata, status);
    }
    bool is_nodata = !rest.count;
    array_free(&nodata);
    array_free(&rest);
    return is_nodata;
}

/* Whether one value or range of a selection was found to match nothing. */
static bool remark_on_range(Buffer *lines, const Image *image, const mathull_selection *request,
                            Status *status)
{
    size_t before = lines->count;
    Selection range;
    if (selection_parse(&range, request, image->type, status)) {
        if (!range.values.count || range.values.items[0].low > greatest_stored(image))
            buffer_printf(lines, status,
                          "%s: %s matches nothing: its %s samples cannot hold that\n", image->name,
                          request->values, sample_type_name(image->type));
        else if (!range.keep_nodata && is_nodata_everywhere(image, &range, status))
            buffer_printf(lines, status,
                          "%s: %s matches nothing: it is the nodata value; --keep-nodata lets it "
                          "be selected\n",
                          image->name, request->values);
    }
    selection_free(&range);
    return lines->count > before;
}

static void remark_on_values(Buffer *lines, const Image *image, mathull_selection request,
                             Status *status)
{
    char *list = request.values ? memory_copy_text(request.values, status) : NULL;
    for (char *rest = list; rest;) {
        request.values = strsep(&rest, ",");
        if (remark_on_range(lines, image, &request, status))
            break;
    }
    free(list);
}

static void remark_on_bits(Buffer *lines, const Image *image, const mathull_selection *request,
                           Status *status)
{
    Selection selection;
    if (selection_parse(&selection, request, image->type, status) && selection.bits &&
        !(selection.bits & greatest_stored(image)))
        buffer_printf(lines, status, "%s: --bits %s matches nothing: its samples have fewer bits\n",
                      image->name, request->bits);
    selection_free(&selection);
}

static bool needs_band(const Image *image, bool names_band)
{
    const FileHeader *first = &image->sources[0].header;
    return !names_band && first->bands - (first->alpha_band >= 0) > 1;
}

bool remarks_doubt_default(const Image *image, bool names_band)
{
    return image->source_count && (needs_band(image, names_band) || sample_is_float(image->type));
}

static void remark_on_default(Buffer *lines, const Image *image, bool names_band, Status *status)
{
    if (needs_band(image, names_band))
        buffer_printf(lines, status,
                      "%s: has %d bands, and every value but zero of the first is taken; choose "
                      "pixels with --band and --select\n",
                      image->name, image->sources[0].header.bands);
    else
        buffer_printf(lines, status,
                      "%s: has floating-point samples, and every value but zero is taken; if the "
                      "image is continuous, choose a range, as in --select 0.5..\n",
                      image->name);
}

void remarks_on_selections(Buffer *lines, const Image *image,
                           const mathull_selection *const *requests, size_t count, Status *status)
{
    for (size_t i = 0; i < count; i++) {
        mathull_selection request;
        sized_read(&request, sizeof request, requests[i]);
        if (image->source_count && i == 0)
            remark_on_scales(lines, image, MAX(request.band, 1) - 1, status);
        if (!request.values && !request.bits && remarks_doubt_default(image, request.band))
            remark_on_default(lines, image, request.band, status);
        remark_on_values(lines, image, request, status);
        remark_on_bits(lines, image, &request, status);
    }
}

static bool is_heard(const Job *job)
{
    return job->options.on_notice && job_is_root(job) && job_ok(job);
}

static void tell(Job *job, Buffer *lines)
{
    for (char *rest = (char *)lines->items; rest && *rest;)
        job_notice(job, "%s", strsep(&rest, "\n"));
    array_free(lines);
}

/* These have a status of their own: a notice that finds no memory is no reason to fail. */
void remarks_tell_of_files(Job *job, const Image *image)
{
    Buffer lines = {0};
    if (is_heard(job))
        remarks_on_files(&lines, image, &(Status){0});
    tell(job, &lines);
}

void remarks_tell_of_selections(Job *job, const Image *image,
                                const mathull_selection *const *requests, size_t count)
{
    Buffer lines = {0};
    if (is_heard(job))
        remarks_on_selections(&lines, image, requests, count, &(Status){0});
    tell(job, &lines);
}
