/* The sieve on every team, against its definition pixel by pixel. program/test_sieve.py holds it
 * against GDAL. */
#include "support/scene.h"

#include <mathull/sieve.h>

enum { MOST_SIDE = 40, MOST_PIXELS = MOST_SIDE * MOST_SIDE, NODATA = 3 };

/* Up, up-left, up-right and left. */
static const int looks[4][2] = {{0, -1}, {-1, -1}, {1, -1}, {-1, 0}};

/* A patch is known by its first pixel. */
typedef struct {
    const Scene *scene;
    int connectivity;
    int patch[MOST_PIXELS], size[MOST_PIXELS], pointer[MOST_PIXELS];
} PlainSieve;

/* The valid pixel that a valid one sees, or -1. */
static int look(const PlainSieve *plain, int pixel, int way)
{
    const Scene *scene = plain->scene;
    int x = pixel % scene->width + looks[way][0];
    int y = pixel / scene->width + looks[way][1];
    bool is_diagonal = looks[way][0] && looks[way][1];
    if ((is_diagonal && plain->connectivity == 4) || x < 0 || y < 0 || x >= scene->width ||
        scene->pixels[pixel] == NODATA || scene_at(scene, x, y) == NODATA)
        return -1;
    return y * scene->width + x;
}

static void find_patches(PlainSieve *plain, int pixels)
{
    int *patch = plain->patch;
    for (int i = 0; i < pixels; i++)
        patch[i] = i;
    for (bool changed = true; changed;) {
        changed = false;
        for (int i = 0; i < 4 * pixels; i++) {
            int a = i / 4;
            int b = look(plain, a, i % 4);
            if (b >= 0 && plain->scene->pixels[a] == plain->scene->pixels[b]) {
                changed |= patch[a] != patch[b];
                patch[a] = patch[b] = MIN(patch[a], patch[b]);
            }
        }
    }
    for (int i = 0; i < pixels; i++) {
        plain->size[patch[i]] += plain->scene->pixels[i] != NODATA;
        plain->pointer[i] = -1;
    }
}

static void meet(PlainSieve *plain, int patch, int other)
{
    int *pointer = &plain->pointer[patch];
    if (patch != other && (*pointer < 0 || plain->size[other] > plain->size[*pointer]))
        *pointer = other;
}

static mathull_sieve_summary sieve_plainly(const Scene *scene, const mathull_sieve_options *options,
                                           uint8_t *sieved)
{
    int pixels = scene->width * scene->height;
    PlainSieve plain = {scene, .connectivity = options->connectivity};
    find_patches(&plain, pixels);
    for (int i = 0; i < 4 * pixels; i++) {
        int other = look(&plain, i / 4, i % 4);
        if (other >= 0) {
            meet(&plain, plain.patch[i / 4], plain.patch[other]);
            meet(&plain, plain.patch[other], plain.patch[i / 4]);
        }
    }
    mathull_sieve_summary summary = {.size = sizeof summary};
    for (int i = 0; i < pixels; i++) {
        int at = plain.patch[i];
        for (int steps = 0; at >= 0 && plain.size[at] < options->min_pixels; steps++)
            at = steps < pixels && plain.patch[i] == i ? plain.pointer[at] : -1;
        sieved[i] = plain.patch[i] < i ? sieved[plain.patch[i]] : scene->pixels[at < 0 ? i : at];
        summary.patches += plain.size[i] > 0;
        summary.small += plain.size[i] > 0 && plain.size[i] < options->min_pixels;
        summary.absorbed += plain.size[i] > 0 && at >= 0 && at != i;
    }
    return summary;
}

typedef struct {
    mathull_block block;
    uint8_t samples[MOST_PIXELS];
} SievedBlock;

static void *lend_samples(void *user, const mathull_block *block)
{
    SievedBlock *sieved = user;
    sieved->block = *block;
    return sieved->samples;
}

static mathull_code sieve_file(Team *team, const char *path, mathull_sieve_options options,
                               SievedBlock *sieved, mathull_sieve_summary *summary)
{
    mathull_image *image;
    options.raster = &(mathull_raster){sizeof(mathull_raster), lend_samples, sieved};
    mathull_image_options with_nodata = {sizeof with_nodata, .nodata = "3"};
    mathull_code code = mathull_image_open_with(team->job, &path, 1, &with_nodata, &image);
    if (code == MATHULL_OK)
        code = mathull_sieve(team->job, image, NULL, &options, summary);
    mathull_image_close(&image);
    return code;
}

static const char *save(Team *team, const Scene *scene)
{
    const char *path = team_path(team, "scene.tif");
    team_barrier(team);
    if (team->rank == 0)
        scene_save(scene, path);
    team_barrier(team);
    return path;
}

static void check_sieve(Team *team, Scene scene, int64_t min_pixels)
{
    mathull_sieve_options options = {sizeof options, min_pixels,
                                     .connectivity = random_between(&team->seed, 0, 1) ? 4 : 8};
    uint8_t wanted[MOST_PIXELS];
    mathull_sieve_summary plain = sieve_plainly(&scene, &options, wanted);
    mathull_sieve_summary summary = {.size = sizeof summary};
    SievedBlock sieved = {0};
    CHECK(sieve_file(team, save(team, &scene), options, &sieved, &summary) == MATHULL_OK);
    CHECK(memcmp(&summary, &plain, sizeof plain) == 0);
    mathull_block block = sieved.block;
    for (int y = 0; y < block.height; y++)
        CHECK(memcmp(sieved.samples + y * block.width,
                     wanted + (block.row + y) * scene.width + block.col, (size_t)block.width) == 0);
    CHECK(team_sum(team, (int64_t)block.width * block.height) == scene.width * scene.height);
    scene_free(&scene);
}

/* Single pixels all point up, and in the first row to the left, where one pair is large. */
static Scene long_chains(int width, int height)
{
    Scene scene = scene_blank(width, height);
    for (int i = 2; i < width * height; i++)
        scene.pixels[i] = (uint8_t)(4 + i % width % 2 + 2 * (i / width % 2));
    return scene;
}

static void random_scenes_on(Team *team)
{
    uint64_t *seed = &team->seed;
    harness_describe("seed %llu", (unsigned long long)*seed);
    int width = (int)random_between(seed, 1, MOST_SIDE);
    int height = (int)random_between(seed, 1, MOST_SIDE);
    check_sieve(team, scene_noise(width, height, 80, (int)random_between(seed, 1, 9), seed),
                random_between(seed, 1, 12));
    check_sieve(team, scene_blobs(MOST_SIDE, MOST_SIDE, 6, seed), random_between(seed, 2, 200));
    check_sieve(team, long_chains(width, height), random_between(seed, 2, 3));
}

static void every_team_gives_the_defined_pixels(void)
{
    for_every_team(random_scenes_on);
}

static mathull_code attempt(Team *team)
{
    mathull_sieve_options options = {sizeof options, 4, .path = team_path(team, "out.tif")};
    return sieve_file(team, team_path(team, "scene.tif"), options, &(SievedBlock){0}, NULL);
}

static void short_memory_on(Team *team)
{
    if (team->size != 4 || team->options.network != MATHULL_MESH)
        return;
    Scene scene = scene_noise(12, 12, 70, 3, &team->seed);
    save(team, &scene);
    scene_free(&scene);
    check_allocation_failures(team, attempt);
}

static void every_allocation_may_fail(void)
{
    for_some_teams(short_memory_on);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(every_team_gives_the_defined_pixels),
                                 TEST(every_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
