#include "image/source_reader.h"

#include "image/band_runs.h"
#include "image/formats.h"

/* All but the first ask which pixels are missing. With joint nodata each band has a question, from
 * ASK_JOINT on. */
enum { ASK_SELECTED, ASK_NODATA, ASK_ALPHA, ASK_MASK, ASK_JOINT };

enum { FEW_PLANES = 8 };

/* Tiles that are decoded together, and the questions to them. Other bands have planes of their own
 * only in a planar file. */
typedef struct {
    TileReader *tiles; /* NULL for an image in memory */
    Packing packing;
    ARRAY(int) questions;
    int32_t top, bottom; /* the image rows that its answers cover */
} Plane;

struct SourceReader {
    SourceRequest *request;
    const Source *source;
    const SourceFormat *format;
    Box window;

    ValueSet selected, nodata;
    ValueRange hiding[2]; /* the samples of a mask or alpha band that hide a pixel */
    Plane *planes;
    size_t plane_count;
    int joint_bands; /* or 0 */
    BandRuns *questions;
    RunView *views; /* each question's answer for the current row */
    RunList joint[2], masked, hidden, gaps, visible;
};

static void add_question(SourceReader *reader, int role, int band, RunFinder finder, uint64_t fill)
{
    Plane *plane = &reader->planes[reader->plane_count - 1];
    const SourceRequest *request = reader->request;
    finder.type = plane->packing.type;
    finder.vector = request->job->vector;
    reader->questions[role] = (BandRuns){.finder = finder,
                                         .band = plane->packing.bands > 1 ? band : 0,
                                         .fill = fill,
                                         .is_frugal = request->job->is_short_of_memory};
    array_push(&plane->questions, role, &request->job->status);
}

static bool add_plane(SourceReader *reader, int band, bool of_mask)
{
    Job *job = reader->request->job;
    Plane *plane = &reader->planes[reader->plane_count++];
    if (!reader->source) {
        SampleType type = of_mask ? MATHULL_UINT8 : reader->request->image->type;
        plane->packing = (Packing){type, 8 * sample_bytes(type), 1};
        return true;
    }
    plane->tiles = reader->format->open(
        &(TileRequest){reader->source, band, of_mask, &job->counters, job->vector}, &job->status);
    if (plane->tiles)
        plane->packing = plane->tiles->packing;
    return plane->tiles;
}

static bool ask_of_samples(SourceReader *reader, const char *nodata, uint64_t fill)
{
    const SourceRequest *request = reader->request;
    const Selection *selection = request->selection;
    Status *status = &request->job->status;
    if (!value_set_of_nodata(&reader->nodata, nodata, request->image->type, status) ||
        !value_set_subtract(&reader->selected, &selection->values,
                            selection->keep_nodata ? &(ValueSet){0} : &reader->nodata, status) ||
        !add_plane(reader, selection->band, false))
        return false;
    RunFinder selected = {
        .values = reader->selected, .bits = selection->bits, .keeps_values = request->values};
    add_question(reader, ASK_SELECTED, selection->band, selected, fill);
    if (request->gaps && reader->nodata.count)
        add_question(reader, ASK_NODATA, selection->band, (RunFinder){.values = reader->nodata},
                     fill);
    return true;
}

static bool ask_of_joint_nodata(SourceReader *reader)
{
    const Source *source = reader->source;
    const FileHeader *header = &source->header;
    Status *status = &reader->request->job->status;
    for (int i = 0; i < reader->joint_bands; i++) {
        int band = (reader->request->selection->band + i) % header->bands; /* its plane is open */
        if (i > 0 && header->planar && !add_plane(reader, band, false))
            return false;
        const BandNotes *notes = source_notes(source, band);
        RunFinder finder = {0};
        value_set_of_nodata(&finder.values, notes->nodata, header->type, status);
        add_question(reader, ASK_JOINT + i, band, finder, notes->fill);
    }
    return status_ok(status);
}

static bool ask_of_alpha_and_mask(SourceReader *reader, uint64_t fill)
{
    const FileHeader *header = &reader->source->header;
    uint64_t minus_zero = UINT64_C(1) << (8 * sample_bytes(header->type) - 1);
    reader->hiding[1] = (ValueRange){minus_zero, minus_zero};
    RunFinder zero = {.values = {reader->hiding, 1, 1}};
    RunFinder either_zero = {.values = {reader->hiding, 2, 2}};
    if (header->alpha_band >= 0) {
        if (header->planar && !add_plane(reader, header->alpha_band, false))
            return false;
        add_question(reader, ASK_ALPHA, header->alpha_band,
                     sample_is_float(header->type) ? either_zero : zero, fill);
    }
    if (!header->has_mask)
        return true;
    add_plane(reader, reader->request->selection->band, true);
    const TileReader *mask = reader->planes[reader->plane_count - 1].tiles;
    if (mask)
        add_question(reader, ASK_MASK, mask->band, zero, 0);
    return mask;
}

static void ask_of_mask_in_memory(SourceReader *reader)
{
    add_plane(reader, 0, true);
    reader->hiding[0] = (ValueRange){1, UINT8_MAX};
    add_question(reader, ASK_MASK, 0, (RunFinder){.values = {reader->hiding, 1, 1}}, 0);
}

static bool make_room(SourceReader *reader)
{
    Status *status = &reader->request->job->status;
    size_t joint = (size_t)reader->joint_bands;
    size_t planes = 3 + joint;
    reader->planes = memory_new(planes, sizeof *reader->planes, status);
    reader->questions = memory_new(ASK_JOINT + joint, sizeof *reader->questions, status);
    reader->views = memory_new(ASK_JOINT + joint, sizeof *reader->views, status);
    return reader->planes && reader->questions && reader->views;
}

SourceReader *source_reader_open(SourceRequest *request, const Source *source)
{
    SourceReader *reader = memory_new(1, sizeof *reader, &request->job->status);
    if (!reader)
        return NULL;
    reader->request = request;
    reader->source = source;
    reader->format = source ? source_format(source) : NULL;
    int band = request->selection->band;
    const char *nodata = image_nodata(request->image, source, band);
    uint64_t fill = source ? source_notes(source, band)->fill : 0;
    bool masks_matter = request->gaps || !request->selection->keep_nodata;
    if (masks_matter && source && source->header.nodata_is_joint)
        reader->joint_bands = source->header.bands;
    if (!make_room(reader) || !ask_of_samples(reader, nodata, fill) ||
        (masks_matter && source &&
         !(ask_of_joint_nodata(reader) && ask_of_alpha_and_mask(reader, fill))) ||
        !job_ok(request->job))
        source_reader_close(&reader);
    else if (masks_matter && !source && request->image->block.mask)
        ask_of_mask_in_memory(reader);
    return reader;
}

void source_reader_start(SourceReader *reader, Box window)
{
    reader->window = window;
    for (size_t i = 0; i < reader->plane_count; i++)
        reader->planes[i].top = reader->planes[i].bottom = window.top;
}

static bool find_in_tile(SourceReader *reader, const Plane *plane, const TilePixels *pixels)
{
    for (size_t i = 0; i < plane->questions.count; i++)
        if (!band_runs_find(&reader->questions[plane->questions.items[i]], pixels,
                            &reader->request->job->status))
            return false;
    return true;
}

static void load_tiles(SourceReader *reader, Plane *plane, int32_t y)
{
    SourceRequest *request = reader->request;
    const SourceFormat *format = reader->format;
    Box file = reader->source->header.box;
    Box window = reader->window;
    int32_t width = plane->tiles->tile_width;
    plane->bottom = MIN(window.bottom, file.top + format->batch_end(plane->tiles, y - file.top));
    int32_t end = plane->tiles->wanted_cols = (int32_t)divide_up(window.right - file.left, width);
    for (int32_t col = (window.left - file.left) / width; col < end; col++) {
        int32_t left = file.left + col * width;
        TilePixels pixels = {.box =
                                 box_intersect(window, (Box){left, y, left + width, plane->bottom}),
                             .packing = plane->packing,
                             .has_margins = true};
        pixels.skipped = (size_t)(pixels.box.left - left);
        if (!format->read(plane->tiles, col, y - file.top, &pixels.rows, &request->job->status) ||
            !find_in_tile(reader, plane, &pixels))
            break;
    }
    if (request->crowded || reader->plane_count > FEW_PLANES)
        format->rest(plane->tiles);
}

static void load_memory(SourceReader *reader, Plane *plane, int32_t y)
{
    const mathull_block *block = &reader->request->image->block;
    size_t line = (size_t)(y - block->row);
    const uint8_t *row = plane == reader->planes
                             ? (const uint8_t *)block->samples + line * block->row_bytes
                             : block->mask + line * block->mask_row_bytes;
    plane->bottom = y + 1;
    find_in_tile(reader, plane,
                 &(TilePixels){.box = {reader->window.left, y, reader->window.right, y + 1},
                               .rows = {row, 0},
                               .skipped = (size_t)(reader->window.left - block->col),
                               .packing = plane->packing});
}

static void load(SourceReader *reader, Plane *plane, int32_t y)
{
    plane->top = y;
    for (size_t i = 0; i < plane->questions.count; i++)
        band_runs_clear(&reader->questions[plane->questions.items[i]]);
    (reader->source ? load_tiles : load_memory)(reader, plane, y);
}

static RunView either(RunList *list, RunView a, RunView b, Status *status)
{
    if (!a.count || !b.count)
        return a.count ? a : b;
    run_list_clear(list);
    run_list_append_union(list, a, b, status);
    return run_list_view(list);
}

static RunView missing_in_all_bands(SourceReader *reader, Status *status)
{
    RunView common = reader->views[ASK_JOINT];
    for (int i = 1; i < reader->joint_bands && common.count; i++) {
        RunList *list = &reader->joint[i % 2];
        run_list_clear(list);
        run_list_append_common(list, common, reader->views[ASK_JOINT + i], status);
        common = run_list_view(list);
    }
    return common;
}

SourceRow source_reader_row(SourceReader *reader, int32_t y)
{
    Status *status = &reader->request->job->status;
    RunView *views = reader->views;
    for (size_t i = 0; i < reader->plane_count; i++) {
        Plane *plane = &reader->planes[i];
        if (y >= plane->bottom)
            load(reader, plane, y);
        for (size_t k = 0; k < plane->questions.count && status_ok(status); k++) {
            int role = plane->questions.items[k];
            views[role] = band_runs_row(&reader->questions[role], (size_t)(y - plane->top), status);
        }
    }
    if (!status_ok(status))
        return (SourceRow){0};
    RunView hidden = either(&reader->masked, views[ASK_ALPHA], views[ASK_MASK], status);
    if (reader->joint_bands)
        hidden = either(&reader->hidden, hidden, missing_in_all_bands(reader, status), status);
    SourceRow row = {views[ASK_SELECTED], either(&reader->gaps, views[ASK_NODATA], hidden, status)};
    if (hidden.count && !reader->request->selection->keep_nodata) {
        run_list_clear(&reader->visible);
        run_list_append_rest(&reader->visible, row.selected, hidden, status);
        row.selected = run_list_view(&reader->visible);
    }
    return row;
}

void source_reader_close(SourceReader **handle)
{
    SourceReader *reader = *handle;
    if (!reader)
        return;
    for (size_t i = 0; i < reader->plane_count; i++) {
        if (reader->format && reader->planes[i].tiles)
            reader->format->close(reader->planes[i].tiles);
        array_free(&reader->planes[i].questions);
    }
    for (int role = 0; reader->questions && role < ASK_JOINT + reader->joint_bands; role++) {
        if (role >= ASK_JOINT)
            array_free(&reader->questions[role].finder.values);
        band_runs_free(&reader->questions[role]);
    }
    free(reader->planes);
    free(reader->questions);
    free(reader->views);
    run_list_free(&reader->joint[0]);
    run_list_free(&reader->joint[1]);
    run_list_free(&reader->masked);
    array_free(&reader->selected);
    array_free(&reader->nodata);
    run_list_free(&reader->hidden);
    run_list_free(&reader->gaps);
    run_list_free(&reader->visible);
    free(reader);
    *handle = NULL;
}
