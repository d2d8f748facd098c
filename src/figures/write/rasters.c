#include "figures/write/rasters.h"

#include "figures/write/hull_mask.h"
#include "figures/write/shapes.h"

enum { HULL_LEAST_AREA = 400 }; /* in pixels of the picture, of a figure whose hull is drawn */
#define HULL_THICKNESS 1.2

void rasters_plan(Request *request)
{
    const mathull_figures_options *options = &request->options;
    if (options->labels_path || options->picture_path)
        request->needs |= NEED_LABELS;
    if (options->hull_mask_path || options->picture_path)
        request->needs |= NEED_HULL;
}

static bool open_raster(RasterOut **raster, const Request *request, const char *path,
                        const char *nodata)
{
    const Image *image = request->image;
    RasterSpec spec = {.width = image->width,
                       .height = image->height,
                       .type = MATHULL_UINT8,
                       .partition = &request->partition,
                       .geotags = &image->geotags,
                       .nodata = nodata};
    return !path || (*raster = raster_out_open(request->job, path, &spec));
}

bool rasters_open(Rasters *rasters, const Request *request)
{
    const mathull_figures_options *options = &request->options;
    return open_raster(&rasters->labels, request, options->labels_path, "0") &&
           open_raster(&rasters->hull_mask, request, options->hull_mask_path, NULL) &&
           (!options->picture_path ||
            (rasters->picture = picture_open(request->job, options->picture_path,
                                             request->image->width, request->image->height)));
}

static SampleType type_to_hold(int64_t id)
{
    if (id <= UINT16_MAX)
        return id <= UINT8_MAX ? MATHULL_UINT8 : MATHULL_UINT16;
    return id <= UINT32_MAX ? MATHULL_UINT32 : MATHULL_UINT64;
}

static void draw_hulls(Picture *picture, Store *store)
{
    const Request *request = store->request;
    double scale = picture_scale(picture);
    HullRing ring = {0};
    for (Figure figure = {0}; store_next(store, &figure);) {
        if ((double)figure.piece.sums.pixels * scale * scale < HULL_LEAST_AREA ||
            !hull_ring_read(&ring, request, &figure))
            continue;
        const Spot *spots = ring.spots.items;
        for (size_t i = 0, last = ring.spots.count - 1; i < ring.spots.count; last = i++)
            picture_line(picture, spots[last], spots[i], HULL_THICKNESS, COLOUR_LINE);
    }
    hull_ring_free(&ring);
}

void rasters_add_figures(Rasters *rasters, Store *store)
{
    if (rasters->labels)
        raster_out_spec(rasters->labels)->type = type_to_hold(store->total);
    if (rasters->hull_mask)
        hull_mask_paint(store, rasters->hull_mask);
    if (rasters->picture)
        draw_hulls(rasters->picture, store);
}

void rasters_add_row(Rasters *rasters, const RunRow *ids)
{
    if (rasters->labels)
        raster_out_runs(rasters->labels, ids);
    for (size_t i = 0; rasters->picture && i < ids->count; i++)
        picture_fill(rasters->picture,
                     (Box){ids->runs[i].start, ids->y, ids->runs[i].end, ids->y + 1},
                     picture_colour(ids->values[i]));
}

void rasters_close(Rasters *rasters)
{
    raster_out_close(&rasters->labels);
    raster_out_close(&rasters->hull_mask);
    picture_close(&rasters->picture);
}
