/* Several bands to a rank, figures that are dealt anew, and a tight budget, beside one rank that
 * has room. */
#include "image/connect.h"
#include "support/scene.h"

#include <mathull/figures.h>

static mathull_code write_table(Job *job, const char *scene, const char *table,
                                const mathull_figures_options *options)
{
    mathull_image *image;
    mathull_code code = mathull_image_open_with(
        job, &scene, 1, &(mathull_image_options){sizeof(mathull_image_options), .nodata = "3"},
        &image);
    if (code == MATHULL_OK)
        code = mathull_figures(job, image, NULL, options,
                               &(mathull_output){sizeof(mathull_output), .path = table}, NULL);
    mathull_image_close(&image);
    return code;
}

static Partition plan_of(Team *team, const Scene *scene)
{
    mathull_image *image = scene_open(scene, team);
    Partition partition;
    job_begin(team->job, "plan");
    CHECK(partition_connect_in_bands(&partition, team->job, image));
    Partition plan = {.grid = partition.grid, .bands = partition.bands};
    partition_free(&partition);
    job_end(team->job);
    mathull_image_close(&image);
    return plan;
}

/* Of the scene that was saved last. A GeoPackage goes through the root, the others do not. */
static void check_against_one_rank(Team *team, int trial)
{
    static const char *const names[][2] = {
        {"team.csv", "one.csv"}, {"team.gpkg", "one.gpkg"}, {"team.geojson", "one.geojson"}};
    const char *const *name = names[(trial + (int)team->options.network) % 3];
    mathull_figures_options options = {
        sizeof options,
        .by = trial % 2
                  ? (mathull_grouping)random_between(&team->seed, MATHULL_BY_MASK, MATHULL_BY_ALL)
                  : MATHULL_BY_PATCH,
        .connectivity = random_between(&team->seed, 0, 1) ? 4 : 8,
        .min_pixels = random_between(&team->seed, 0, 4),
        .columns = "id,value,pixels,perimeter_px,holes,extreme_points,major_axis_px,touches_nodata",
        .geometry = MATHULL_GEOMETRY_HULL};
    harness_describe("%s by %d", name[0], (int)options.by);
    const char *paths[] = {team_path(team, "scene.tif"), team_path(team, name[0]),
                           team_path(team, name[1])};
    CHECK(write_table(team->job, paths[0], paths[1], &options) == MATHULL_OK);
    if (team->rank == 0) {
        Job *alone = mathull_context_create(MPI_COMM_NULL, NULL);
        CHECK(write_table(alone, paths[0], paths[2], &options) == MATHULL_OK);
        check_same_file(paths[1], paths[2]);
        mathull_context_destroy(&alone);
    }
    team_barrier(team);
}

static void bands_on(Team *team)
{
    if (team->size == 1 || team->options.dedicated_levels)
        return;
    for (int trial = 0; trial < 2; trial++) {
        int height = (int)random_between(&team->seed, 800, 1400) * team->size;
        Scene scene = scene_noise(9, height, 85, 3, &team->seed);
        for (int y = height / 9; y < height; y++) /* one figure crosses most bands */
            scene.pixels[y * scene.width + 4] = 1;
        CHECK(plan_of(team, &scene).bands >= 4);
        check_against_one_rank(team, trial);
        scene_free(&scene);
    }
}

static void bands_give_the_bytes_of_one_rank(void)
{
    for_some_teams(bands_on);
}

static void dealing_on(Team *team)
{
    for (int trial = 0; trial < 2; trial++) {
        Scene scene = scene_noise(4000, 3, 85, 3, &team->seed);
        CHECK(plan_of(team, &scene).grid.cols > 1 || team->size == 1);
        check_against_one_rank(team, trial);
        scene_free(&scene);
    }
}

static void blocks_side_by_side_deal_their_figures(void)
{
    for_some_teams(dealing_on);
}

/* Stripes cost the scan as much as specks do, and make few figures. */
static void lopsided_on(Team *team)
{
    if (team->size > 4)
        return;
    Scene scene = scene_noise(300, 600, 100, 200, &team->seed);
    for (int i = scene.width * scene.height / 2; i < scene.width * scene.height; i++)
        scene.pixels[i] =
            i % 2 ? scene.pixels[i - scene.width] : (uint8_t)(scene.pixels[i] % 16 ? 1 : 0);
    team->job->options.memory_bytes = 1 << 20;
    plan_of(team, &scene);
    check_against_one_rank(team, 0);
    scene_free(&scene);
}

static void unequal_shares_are_dealt_within_a_megabyte(void)
{
    for_some_teams(lopsided_on);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(bands_give_the_bytes_of_one_rank),
                                 TEST(blocks_side_by_side_deal_their_figures),
                                 TEST(unequal_shares_are_dealt_within_a_megabyte)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
