/* Rasters and pictures hold what was drawn, in the same bytes as on one rank. */
#include "picture/picture.h"
#include "raster_out/tiff_out.h"
#include "support/scene.h"

#include <mathull/figures.h>
#include <png.h>

enum { WIDTH = 70, HEIGHT = 53, TILE = 16 };

typedef struct {
    Scene scene;
    SampleType type;
    bool as_runs;
} Drawing;

typedef void Draw(Job *job, const Partition *partition, const Drawing *drawing, const char *path);

/* Fills every byte of the type. */
static uint64_t sample_at(const Drawing *drawing, int x, int y)
{
    uint64_t value = (uint64_t)scene_at(&drawing->scene, x, y) * 0x3132333435363738U;
    return value >> (64 - 8 * sample_bytes(drawing->type));
}

static void draw_raster(Job *job, const Partition *partition, const Drawing *drawing,
                        const char *path)
{
    RasterSpec spec = {WIDTH, HEIGHT, drawing->type, partition, NULL, "0", .tile_side = TILE};
    RasterOut *raster = raster_out_open(job, path, &spec);
    Box block = partition->block;
    int size = sample_bytes(drawing->type);
    for (int y = block.top; raster && y < block.bottom; y++) {
        Run runs[WIDTH];
        uint64_t values[WIDTH];
        uint8_t samples[sizeof values];
        for (int i = 0, x = block.left; x < block.right; i++, x++) {
            runs[i] = (Run){x, x + 1};
            values[i] = sample_at(drawing, x, y);
            sample_store(samples + i * size, size, values[i]);
        }
        if (drawing->as_runs)
            raster_out_runs(raster, &(RunRow){y, (size_t)box_width(block), runs, values, 0, NULL});
        else
            raster_out_samples(raster, y, samples);
    }
    raster_out_close(&raster);
}

/* Lines cross the blocks, and each is drawn by the rank that holds its start. */
static void draw_picture(Job *job, const Partition *partition, const Drawing *drawing,
                         const char *path)
{
    Picture *picture = picture_open(job, path, 100 * WIDTH, HEIGHT);
    Box block = partition->block;
    for (int y = block.top; picture && y < block.bottom; y++)
        for (int x = block.left; x < block.right; x++) {
            int value = scene_at(&drawing->scene, x, y);
            if (value)
                picture_fill(picture, (Box){100 * x, y, 100 * x + 100, y + 1},
                             picture_colour(value));
            if (x % 30 == 9 && y % 20 == 3) {
                picture_line(picture, (Spot){100 * x, y}, (Spot){-50, 2 * x}, 1, picture_colour(y));
                picture_dot(picture, (Spot){100 * x, y}, 3, COLOUR_ACCENT);
            }
        }
    picture_close(&picture);
}

static mathull_code run(Job *job, Draw *draw, const Drawing *drawing, const char *path)
{
    Partition partition = {0};
    job_begin(job, "test");
    if (job_connect(job, (Grid){0, 0})) {
        partition_evenly(&partition, job, WIDTH, HEIGHT, 1);
        if (job_agree(job))
            draw(job, &partition, drawing, path);
    }
    partition_free(&partition);
    return job_end(job);
}

/* Returns the file's path on the first rank, and NULL on the others. */
static const char *check_same_as_alone(Team *team, Draw *draw, const Drawing *drawing)
{
    const char *paths[] = {team_path(team, "together"), team_path(team, "alone")};
    CHECK(run(team->job, draw, drawing, paths[0]) == MATHULL_OK);
    if (team->rank)
        return NULL;
    Job *alone = mathull_context_create(MPI_COMM_NULL, NULL);
    CHECK(run(alone, draw, drawing, paths[1]) == MATHULL_OK);
    mathull_context_destroy(&alone);
    size_t sizes[2];
    char *files[] = {read_whole_file(paths[0], &sizes[0]), read_whole_file(paths[1], &sizes[1])};
    CHECK(files[0] && files[1] && sizes[0] == sizes[1] &&
          memcmp(files[0], files[1], sizes[0]) == 0);
    free(files[0]);
    free(files[1]);
    return paths[0];
}

static void check_samples(const char *path, const Drawing *drawing)
{
    TIFFSetWarningHandler(NULL); /* of the nodata tag */
    TIFF *tiff = TIFFOpen(path, "r");
    int size = sample_bytes(drawing->type);
    int wrong = 0;
    uint8_t tile[TILE * TILE * sizeof(uint64_t)];
    for (int top = 0; top < HEIGHT; top += TILE)
        for (int left = 0; left < WIDTH; left += TILE) {
            CHECK(TIFFReadTile(tiff, tile, left, top, 0, 0) == TILE * TILE * size);
            for (int i = 0; i < TILE * TILE; i++)
                wrong += sample_load(tile + i * size, size) !=
                         sample_at(drawing, left + i % TILE, top + i / TILE);
        }
    CHECK(wrong == 0 && !TIFFIsBigTIFF(tiff));
    TIFFClose(tiff);
}

static void rasters_on_team(Team *team)
{
    const SampleType types[] = {MATHULL_UINT8, MATHULL_INT16, MATHULL_UINT32, MATHULL_FLOAT64};
    for (int i = 0; i < 4; i++) {
        Drawing drawing = {i == team->size % 4 ? scene_noise(WIDTH, HEIGHT, 60, 3, &team->seed)
                                               : scene_blobs(WIDTH, HEIGHT, 2, &team->seed),
                           types[i], random_next(&team->seed) % 2};
        const char *path = check_same_as_alone(team, draw_raster, &drawing);
        if (path)
            check_samples(path, &drawing);
        scene_free(&drawing.scene);
    }
}

static void rasters_hold_their_samples(void)
{
    for_some_teams(rasters_on_team);
}

enum { STRETCH = 5, BANDS = 3 }; /* the scene is stretched, so that the raster has overviews */

static uint64_t stretched_sample(const Drawing *drawing, int band, int x, int y)
{
    uint64_t value = sample_at(drawing, (x / STRETCH + band) % WIDTH, y);
    return value ? value : RASTER_NAN_32;
}

static void draw_bands(Job *job, const Partition *partition, const Drawing *drawing,
                       const char *path)
{
    (void)partition;
    Partition wide = {0};
    partition_evenly(&wide, job, STRETCH * WIDTH, HEIGHT, 1);
    RasterSpec spec = {STRETCH * WIDTH,      HEIGHT, drawing->type, &wide, .tile_side = TILE,
                       .fill = RASTER_NAN_32};
    RasterOut *raster = raster_out_open(job, path, &spec);
    raster_out_spec(raster)->bands = BANDS;
    raster_out_spec(raster)->band_names = (const char *[]){"a", "b<c", "d"};
    for (int band = BANDS - 1; band >= 0; band--)
        for (int y = wide.block.top; y < wide.block.bottom; y++) {
            uint32_t samples[STRETCH * WIDTH];
            for (int x = wide.block.left; x < wide.block.right; x++)
                samples[x - wide.block.left] = (uint32_t)stretched_sample(drawing, band, x, y);
            raster_out_band_samples(raster, (size_t)band, y, samples);
        }
    raster_out_close(&raster);
    partition_free(&wide);
}

static int count_wrong_in_band(TIFF *tiff, const Drawing *drawing, int band, int step)
{
    int wrong = 0;
    uint32_t tile[TILE * TILE];
    for (int y = 0; y * step < HEIGHT; y++)
        for (int x = 0; x * step < STRETCH * WIDTH; x++) {
            if (x % TILE == 0)
                wrong += TIFFReadTile(tiff, tile, x, y, 0, band) != sizeof tile;
            wrong += tile[y % TILE * TILE + x % TILE] !=
                     stretched_sample(drawing, band, x * step, y * step);
        }
    return wrong;
}

static void bands_on_team(Team *team)
{
    Drawing drawing = {scene_blobs(WIDTH, HEIGHT, 3, &team->seed), .type = MATHULL_FLOAT32};
    const char *path = check_same_as_alone(team, draw_bands, &drawing);
    TIFFSetWarningHandler(NULL); /* of GDAL's tags */
    TIFF *tiff = path ? TIFFOpen(path, "r") : NULL;
    const int steps[] = {1, 4, 8};
    for (int level = 0; path && level < 3 && CHECK(TIFFSetDirectory(tiff, level)); level++)
        for (int band = 0; band < BANDS; band++)
            CHECK(count_wrong_in_band(tiff, &drawing, band, steps[level]) == 0);
    if (tiff && CHECK(TIFFLastDirectory(tiff)))
        TIFFClose(tiff);
    scene_free(&drawing.scene);
}

static void bands_and_overviews_hold_their_samples(void)
{
    for_some_teams(bands_on_team);
}

static void write_colours(Team *team)
{
    uint16_t colours[3 * 256];
    for (int i = 0; i < 3 * 256; i++)
        colours[i] = (uint16_t)(i * 85);
    const char *path = team_path(team, "colours.tif");
    Partition partition = {0};
    job_begin(team->job, "test");
    CHECK(job_connect(team->job, (Grid){0, 0}) && partition_evenly(&partition, team->job, 1, 1, 1));
    RasterSpec spec = {1, 1, MATHULL_UINT8, &partition, .fill = 7, .colours = colours};
    RasterOut *raster = raster_out_open(team->job, path, &spec);
    raster_out_close(&raster);
    partition_free(&partition);
    CHECK(job_end(team->job) == MATHULL_OK);
    TIFF *tiff = TIFFOpen(path, "r");
    uint16_t *found[3];
    uint8_t sample = 0;
    CHECK(TIFFGetField(tiff, TIFFTAG_COLORMAP, &found[0], &found[1], &found[2]));
    for (int i = 0; i < 3; i++)
        CHECK(memcmp(found[i], colours + 256 * i, sizeof colours / 3) == 0);
    CHECK(TIFFReadEncodedTile(tiff, 0, &sample, 1) == 1 && sample == 7);
    TIFFClose(tiff);
}

static void colours_are_kept(void)
{
    for_one_rank(write_colours);
}

static void write_big_tiff(Team *team)
{
    const RasterSpec spec = {
        .width = 1, .height = 1, .type = MATHULL_UINT8, .tile_side = TILE, .bands = 1};
    const char *path = team_path(team, "big.tif");
    OutFile file;
    TiffOut out;
    job_begin(team->job, "test");
    CHECK(job_connect(team->job, (Grid){0, 0}) && outfile_open(&file, team->job, path, false));
    const int64_t offset = INT64_C(5) << 30; /* what lies before it takes no room on the disk */
    outfile_write(&file, offset, "tile", 4);
    tiff_out_open(&out, &file, &spec, offset + 4, true);
    tiff_out_tile(&out, offset, 4);
    tiff_out_close(&out);
    outfile_close(&file);
    CHECK(job_end(team->job) == MATHULL_OK);
    TIFF *tiff = TIFFOpen(path, "r");
    char tile[8] = "";
    CHECK(TIFFIsBigTIFF(tiff) && TIFFReadRawTile(tiff, 0, tile, 4) == 4 && !strcmp(tile, "tile"));
    TIFFClose(tiff);
}

static void big_tiff_is_for_four_gigabytes(void)
{
    for_one_rank(write_big_tiff);
    const RasterSpec spec = {0};
    CHECK(!tiff_out_needs_big(&spec, 1000, 4000000000));
    CHECK(tiff_out_needs_big(&spec, 1000, INT64_C(1) << 32));
    CHECK(tiff_out_needs_big(&spec, 100000000, 3600000000));
}

static void pictures_on_team(Team *team)
{
    Drawing drawing = {.scene = scene_blobs(WIDTH, HEIGHT, 3, &team->seed)};
    for (int y = 0; y < HEIGHT; y++)
        drawing.scene.pixels[y * WIDTH + WIDTH - 1] = 2;
    const char *path = check_same_as_alone(team, draw_picture, &drawing);
    png_image png = {.version = PNG_IMAGE_VERSION};
    if (path && CHECK(png_image_begin_read_from_file(&png, path))) {
        uint8_t *rgb = malloc(PNG_IMAGE_SIZE(png));
        CHECK(png.width == 1600 && png.height == 13);
        CHECK(png_image_finish_read(&png, NULL, rgb, 0, NULL));
        const uint8_t *last = rgb + PNG_IMAGE_SIZE(png) - 3;
        CHECK((Colour)(last[0] << 16 | last[1] << 8 | last[2]) == picture_colour(2));
        free(rgb);
    }
    scene_free(&drawing.scene);
}

static void pictures_show_what_was_drawn(void)
{
    for_some_teams(pictures_on_team);
}

static _Thread_local mathull_image *starved_image;

static mathull_code attempt(Team *team)
{
    const mathull_paint paint = {"pixels", team_path(team, "pixels.tif")};
    const mathull_figures_options options = {.size = sizeof options,
                                             .paints = &paint,
                                             .paint_count = 1,
                                             .connectivity = 8,
                                             .columns = "wkt",
                                             .geometry = team->options.network == MATHULL_MESH
                                                             ? MATHULL_GEOMETRY_CIRCLE
                                                             : MATHULL_GEOMETRY_OUTLINE,
                                             .labels_path = team_path(team, "labels.tif"),
                                             .hull_mask_path = team_path(team, "mask.tif"),
                                             .picture_path = team_path(team, "picture.png")};
    const mathull_output output = {.size = sizeof output, .path = team_path(team, "table.csv")};
    return mathull_figures(team->job, starved_image, NULL, &options, &output, NULL);
}

static void starve_team(Team *team)
{
    if (team->size != 4 || team->options.network == MATHULL_PYRAMID)
        return;
    Scene scene = scene_from_text("###. #.## ##.2");
    starved_image = scene_open(&scene, team);
    check_allocation_failures(team, attempt);
    mathull_image_close(&starved_image);
    scene_free(&scene);
}

static void any_allocation_may_fail(void)
{
    for_some_teams(starve_team);
}

int main(int argc, char **argv)
{
    const Test tests[] = {TEST(rasters_hold_their_samples),
                          TEST(bands_and_overviews_hold_their_samples),
                          TEST(colours_are_kept),
                          TEST(big_tiff_is_for_four_gigabytes),
                          TEST(pictures_show_what_was_drawn),
                          TEST(any_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
