/* Every rank paints its block, a band of patches at a time, and hands the rows to the writer. */

#include "synth/synth.h"

#include "base/sized.h"
#include "image/source/sizes.h"
#include "raster_out/raster_out.h"
#include "synth/painters.h"

#include <math.h>

enum { DEFAULT_SIDE = 2048, MOST_SCALE = 1 << 20, UTM_32_NORTH = 32632 };

typedef struct {
    const char *name;
    Painter *paint;
    int32_t default_scale, least_scale;
    bool has_density;
} Kind;

/* The first is the default. */
static const Kind kinds[] = {{"landscape", paint_landscape, 256, 8, false},
                             {"noise", paint_noise, 1, 1, true},
                             {"spiral", paint_spiral, 8, 1, false},
                             {"discs", paint_discs, 64, 2, true},
                             {"chequer", paint_chequer, 1, 1, false}};

static const Kind *find_kind(const char *name, Status *status)
{
    const char *meant = NULL;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (!name || strcmp(name, kinds[i].name) == 0)
            return &kinds[i];
        meant = mathull_nearer_name(name, meant, kinds[i].name);
    }
    if (meant)
        status_misuse(status, "there is no scene '%s'; did you mean %s?", name, meant);
    else
        status_misuse(status, "a scene is landscape, noise, spiral, discs or chequer, not '%s'",
                      name);
    return NULL;
}

static bool make_recipe(Recipe *recipe, const mathull_synth_options *options, Status *status)
{
    const Kind *kind = find_kind(options->kind, status);
    if (!kind)
        return false;
    *recipe = (Recipe){.paint = kind->paint,
                       .width = options->width ? options->width : DEFAULT_SIDE,
                       .height = options->height ? options->height : DEFAULT_SIDE,
                       .scale = options->scale ? options->scale : kind->default_scale,
                       .seed = hash_mix(options->seed + 1)};
    if (MIN(recipe->width, recipe->height) < 1 ||
        MAX(recipe->width, recipe->height) > IMAGE_MOST_SIDE)
        return status_misuse(status, "a scene's sides are 1 to %d pixels, not %dx%d",
                             IMAGE_MOST_SIDE, recipe->width, recipe->height);
    if (recipe->scale < kind->least_scale || recipe->scale > MOST_SCALE)
        return status_misuse(status, "the scale of %s is %d to %d pixels, not %d", kind->name,
                             kind->least_scale, MOST_SCALE, recipe->scale);
    if (options->density && !kind->has_density)
        return status_misuse(status, "%s has no density; noise and discs have one", kind->name);
    if (!(options->density >= 0 && options->density <= 1))
        return status_misuse(status, "a density is above 0 and at most 1");
    recipe->chance = (uint64_t)ldexp(options->density ? options->density : 0.5, 32);
    return true;
}

/* `pixels` has room for the band, which is at most a patch high. */
static void paint_band(const Recipe *recipe, ScenePatch *patch, Box band, uint8_t *pixels)
{
    patch->stride = (size_t)box_width(band);
    for (int32_t left = band.left; left < band.right; left += PATCH_SIDE) {
        patch->box = (Box){left, band.top, MIN(left + PATCH_SIDE, band.right), band.bottom};
        patch->pixels = pixels + (left - band.left);
        recipe->paint(recipe, patch);
    }
}

static void paint_block(Job *job, const Recipe *recipe, Box block, RasterOut *raster)
{
    if (box_is_empty(block))
        return;
    size_t width = (size_t)box_width(block);
    ScenePatch *patch = memory_new(1, sizeof *patch, &job->status);
    uint8_t *pixels = memory_new((size_t)MIN(box_height(block), PATCH_SIDE), width, &job->status);
    for (int32_t top = block.top; top < block.bottom && job_ok(job); top += PATCH_SIDE) {
        Box band = {block.left, top, block.right, MIN(top + PATCH_SIDE, block.bottom)};
        paint_band(recipe, patch, band, pixels);
        for (int32_t row = top; row < band.bottom; row++)
            raster_out_samples(raster, row, pixels + (size_t)(row - top) * width);
        job_progress(job, "paint", (double)(band.bottom - block.top) / box_height(block));
    }
    free(pixels);
    free(patch);
}

static void write_scene(Job *job, const Recipe *recipe, const char *path)
{
    Partition partition = {0};
    static const double transform[6] = {400000, 10, 0, 5600000, 0, -10};
    GeoTags geotags = {0};
    partition_evenly(&partition, job, recipe->width, recipe->height, RASTER_TILE_SIDE);
    if (job_is_root(job)) /* which alone writes tags, and so alone opens the EPSG database */
        geotags_make(&geotags, transform, UTM_32_NORTH, &job->status);
    RasterSpec spec = {.width = recipe->width,
                       .height = recipe->height,
                       .type = MATHULL_UINT8,
                       .partition = &partition,
                       .geotags = &geotags};
    RasterOut *raster = raster_out_open(job, path, &spec);
    counters_phase(&job->counters, "paint");
    if (raster)
        paint_block(job, recipe, partition.block, raster);
    raster_out_close(&raster);
    geotags_free(&geotags);
    partition_free(&partition);
}

double synth_pixels(const mathull_synth_options *options)
{
    mathull_synth_options chosen;
    sized_read(&chosen, sizeof chosen, options);
    Recipe recipe = {0};
    make_recipe(&recipe, &chosen, &(Status){0});
    return (double)recipe.width * recipe.height;
}

mathull_code synth_run(mathull_context *context, const mathull_synth_options *options,
                       const char *path, mathull_synth_summary *summary)
{
    Job *job = context;
    job_begin(job, "synth");
    mathull_synth_options chosen;
    sized_read(&chosen, sizeof chosen, options);
    Recipe recipe = {0};
    if (!path)
        status_misuse(&job->status, "a scene needs the name of a file");
    else
        make_recipe(&recipe, &chosen, &job->status);
    if (job_connect(job, (Grid){0}))
        write_scene(job, &recipe, path);
    mathull_synth_summary written = {sizeof written, recipe.width, recipe.height};
    sized_write(summary, &written, sizeof written);
    return job_end(job);
}
