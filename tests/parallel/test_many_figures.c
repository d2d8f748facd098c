/* So many figures that the scan compacts its list of them while some are still open. It does so
 * after 2^14 have begun. */
#include "support/plain_figures.h"

typedef struct {
    int64_t pixels, min_col, max_col, max_row;
} Extent;

typedef struct {
    int count;
    Extent *extents; /* by id */
    int64_t last_id, rows, wrong_rows;
} Comparison;

/* Noise, and combs of three heights whose teeth stay open and then join. */
static Scene noise_with_combs(int width, int height, uint64_t *seed)
{
    Scene scene = scene_noise(width, height, 95, 7, seed);
    for (int comb = 0; comb < 3; comb++) {
        int left = comb * width / 3;
        int top = height / 8;
        int bottom = (comb + 1) * height / 3 - 1;
        for (int y = top; y <= bottom; y++)
            for (int x = left; x < left + width / 16; x += y == bottom ? 1 : 2)
                scene.pixels[y * width + x] = 8;
    }
    return scene;
}

static Comparison plain_extents(const Scene *scene, const mathull_figures_options *options)
{
    PlainLabels labels = plain_label(scene, options);
    Extent *extents = calloc((size_t)labels.count + 1, sizeof *extents);
    for (int y = 0; y < scene->height; y++)
        for (int x = 0; x < scene->width; x++) {
            Extent *own = &extents[labels.ids[y * scene->width + x]];
            *own = (Extent){own->pixels + 1, own->pixels ? MIN(own->min_col, x) : x,
                            MAX(own->max_col, x), y};
        }
    free(labels.ids);
    return (Comparison){.count = labels.count, .extents = extents};
}

static void compare_row(void *user, const mathull_cell *cells, size_t count)
{
    Comparison *comparison = user;
    int64_t id = cells[0].as.integer;
    Extent got = {cells[1].as.integer, cells[2].as.integer, cells[3].as.integer,
                  cells[4].as.integer};
    comparison->wrong_rows += count != 5 || id <= comparison->last_id || id > comparison->count ||
                              memcmp(&got, &comparison->extents[id], sizeof got) != 0;
    comparison->last_id = id;
    comparison->rows++;
}

/* Returns the number of figures. */
static int check_scene(Team *team, int width, int height, mathull_grouping by, int connectivity)
{
    harness_describe("seed %llu, by %d", (unsigned long long)team->seed, (int)by);
    Scene scene = noise_with_combs(width, height, &team->seed);
    mathull_figures_options options = {sizeof options, .by = by, .connectivity = connectivity,
                                       .columns = "id,pixels,min_col,max_col,max_row"};
    Comparison comparison = plain_extents(&scene, &options);
    mathull_output output = {sizeof output, .on_row = compare_row, .user = &comparison};
    mathull_image *image = scene_open(&scene, team);
    CHECK(mathull_figures(team->job, image, NULL, &options, &output, NULL) == MATHULL_OK);
    comparison.rows = team_sum(team, comparison.rows);
    CHECK(comparison.rows == comparison.count && !comparison.wrong_rows);
    mathull_image_close(&image);
    free(comparison.extents);
    scene_free(&scene);
    return comparison.count;
}

static void newest_on(Team *team)
{
    int height = 160 * team->size;
    int connectivity = team->options.network == MATHULL_MESH ? 8 : 4;
    if (team->options.network == MATHULL_HYPERCUBE)
        check_scene(team, 400, height, MATHULL_BY_VALUE, 4);
    else
        CHECK(check_scene(team, 400, height, MATHULL_BY_PATCH, connectivity) > team->size << 14);
}

static void the_newest_are_compacted(void)
{
    for_some_teams(newest_on);
}

static void spilled_on(Team *team)
{
    team->job->options.memory_bytes = 1 << 20;
    CHECK(check_scene(team, 1000, 900, MATHULL_BY_PATCH, 4) > 1 << 19);
}

static void places_are_filled_after_they_were_spilled(void)
{
    for_one_rank(spilled_on);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(the_newest_are_compacted),
                                 TEST(places_are_filled_after_they_were_spilled)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
