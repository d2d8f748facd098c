#include "figures/write/rasters.h"

#include "figures/write/hull_mask.h"
#include "figures/write/shapes.h"

enum { HULL_LEAST_AREA = 400 }; /* in pixels of the picture, of a figure whose hull is drawn */
#define HULL_THICKNESS 1.2

void images_plan(Survey *survey)
{
    const mathull_figures_options *options = &survey->options;
    if (options->labels_path || options->picture_path)
        survey->needs |= NEED_LABELS;
    if (options->hull_mask_path || options->picture_path)
        survey->needs |= NEED_HULL;
}

static bool open_raster(RasterOut **raster, const Survey *survey, const char *path,
                        const char *nodata)
{
    const Image *image = survey->image;
    RasterSpec spec = {.width = image->width,
                       .height = image->height,
                       .type = MATHULL_UINT8,
                       .partition = &survey->partition,
                       .geotags = &image->geotags,
                       .nodata = nodata};
    return !path || (*raster = raster_out_open(survey->job, path, &spec));
}

bool images_open(Images *images, const Survey *survey)
{
    const mathull_figures_options *options = &survey->options;
    return open_raster(&images->labels, survey, options->labels_path, "0") &&
           open_raster(&images->hull_mask, survey, options->hull_mask_path, NULL) &&
           (!options->picture_path ||
            (images->picture = picture_open(survey->job, options->picture_path,
                                            survey->image->width, survey->image->height)));
}

static SampleType type_to_hold(int64_t id)
{
    if (id <= UINT16_MAX)
        return id <= UINT8_MAX ? MATHULL_UINT8 : MATHULL_UINT16;
    return id <= UINT32_MAX ? MATHULL_UINT32 : MATHULL_UINT64;
}

static void draw_hulls(Picture *picture, const Census *census)
{
    const Survey *survey = census->survey;
    double scale = picture_scale(picture);
    HullRing ring = {0};
    for (Figure figure = {0}; census_next(census, &figure);) {
        if (!figure_is_wanted(survey, &figure) ||
            (double)figure.piece.sums.pixels * scale * scale < HULL_LEAST_AREA ||
            !hull_ring_read(&ring, survey, &figure))
            continue;
        const Spot *spots = ring.spots.items;
        for (size_t i = 0, last = ring.spots.count - 1; i < ring.spots.count; last = i++)
            picture_line(picture, spots[last], spots[i], HULL_THICKNESS, COLOUR_LINE);
    }
    hull_ring_free(&ring);
}

void images_add_figures(Images *images, const Census *census)
{
    if (images->labels)
        raster_out_set_type(images->labels, type_to_hold(census->total));
    if (images->hull_mask)
        hull_mask_paint(census, images->hull_mask);
    if (images->picture)
        draw_hulls(images->picture, census);
}

void images_add_row(Images *images, const RunRow *ids)
{
    if (images->labels)
        raster_out_runs(images->labels, ids);
    for (size_t i = 0; images->picture && i < ids->count; i++)
        picture_fill(images->picture,
                     (Box){ids->runs[i].start, ids->y, ids->runs[i].end, ids->y + 1},
                     picture_colour(ids->values[i]));
}

void images_close(Images *images)
{
    raster_out_close(&images->labels);
    raster_out_close(&images->hull_mask);
    picture_close(&images->picture);
}
