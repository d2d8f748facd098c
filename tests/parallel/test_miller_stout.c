/* figures --method miller-stout: its results, and the pattern of its messages. */
#include "support/plain_figures.h"

#include <math.h>

static mathull_figures_options options_for(mathull_grouping by, int connectivity)
{
    return (mathull_figures_options){
        sizeof(mathull_figures_options), .by = by,
        .connectivity = connectivity,    .norm = 2,
        .columns = PLAIN_COLUMNS,        .method = MATHULL_FIGURES_MILLER_STOUT};
}

static const mathull_selection classes = {sizeof classes, .values = "1..8"};

static void judge_row(void *labels, const mathull_cell *cells, size_t count)
{
    if (!CHECK(count == PLAIN_NUMBERS + 1 &&
               cells[0].as.integer <= ((const PlainLabels *)labels)->count))
        return;
    PlainFigure want = plain_measure(labels, (int)cells[0].as.integer);
    for (int i = 0; i < PLAIN_NUMBERS; i++) {
        bool is_real = cells[i].type == MATHULL_CELL_REAL;
        double got = is_real ? cells[i].as.real : (double)cells[i].as.integer;
        CHECK(cells[i].type == MATHULL_CELL_EMPTY ? isnan(want.numbers[i])
                                                  : fabs(got - want.numbers[i]) < 1e-5);
    }
    CHECK(strcmp(cells[PLAIN_NUMBERS].as.text, want.extreme_points) == 0);
}

static void check_definitions(Team *team, Scene scene, mathull_grouping by)
{
    mathull_figures_options options = options_for(by, random_between(&team->seed, 0, 1) ? 4 : 8);
    harness_describe("seed %llu, by %d", (unsigned long long)team->seed, (int)by);
    mathull_image *image = scene_open(&scene, team);
    PlainLabels labels = plain_label(&scene, &options);
    mathull_output output = {sizeof output, .on_row = judge_row, .user = &labels};
    mathull_figures_summary summary = {.size = sizeof summary};
    CHECK(mathull_figures(team->job, image, &classes, &options, &output, &summary) == MATHULL_OK);
    CHECK(summary.figures == labels.count);
    free(labels.ids);
    mathull_image_close(&image);
    scene_free(&scene);
}

static Grid choose_grid(Team *team)
{
    int blocks = topo_block_count(job_layout(team->job), team->size, &team->job->status);
    int cols = team->options.dedicated_levels ? (int)sqrt(blocks) : 0;
    while (!cols || blocks % cols)
        cols = (int)random_between(&team->seed, 1, blocks);
    team->job->options.grid_rows = blocks / cols;
    team->job->options.grid_cols = cols;
    return (Grid){blocks / cols, cols};
}

static Scene random_scene(uint64_t *seed, int most)
{
    int width = (int)random_between(seed, most / 2, most);
    int height = (int)random_between(seed, most / 2, most);
    int count = (int)random_between(seed, 1, 3);
    int percent = (int)random_between(seed, 30, 95);
    return random_between(seed, 0, 1) ? scene_noise(width, height, percent, count, seed)
                                      : scene_blobs(width, height, count, seed);
}

static mathull_grouping random_grouping(uint64_t *seed)
{
    return (mathull_grouping)random_between(seed, MATHULL_BY_PATCH, MATHULL_BY_ALL);
}

static void definitions_on(Team *team)
{
    check_definitions(team, random_scene(&team->seed, 40), MATHULL_BY_PATCH);
    Grid grid = choose_grid(team);
    Scene one_pixel_each = scene_noise(grid.cols, grid.rows, 75, 1, &team->seed);
    check_definitions(team, one_pixel_each, random_grouping(&team->seed));
    team->job->options = team->options;
}

static void rows_follow_the_definitions(void)
{
    for_every_team(definitions_on);
}

static mathull_code write_files(Team *team, const mathull_image *image,
                                mathull_figures_options options, const char *table,
                                const char *labels)
{
    options.labels_path = team_path(team, labels);
    mathull_output output = {sizeof output, .path = team_path(team, table)};
    return mathull_figures(team->job, image, NULL, &options, &output, NULL);
}

static void check_same_files(Team *team, Scene scene, mathull_grouping by)
{
    mathull_figures_options options = options_for(by, random_between(&team->seed, 0, 1) ? 4 : 8);
    harness_describe("seed %llu, by %d", (unsigned long long)team->seed, (int)by);
    options.min_pixels = random_between(&team->seed, 0, 1) * 5;
    options.columns = random_between(&team->seed, 0, 3)
                          ? PLAIN_COLUMNS ",wkt"
                          : "id,pixels,min_col,min_row,max_col,max_row";
    mathull_image *image = scene_open(&scene, team);
    CHECK(write_files(team, image, options, "paper.csv", "paper.tif") == MATHULL_OK);
    options.method = MATHULL_FIGURES_MERGE;
    CHECK(write_files(team, image, options, "merge.csv", "merge.tif") == MATHULL_OK);
    check_same_file(team_path(team, "paper.csv"), team_path(team, "merge.csv"));
    check_same_file(team_path(team, "paper.tif"), team_path(team, "merge.tif"));
    mathull_image_close(&image);
    scene_free(&scene);
}

/* Its hull has about 3.5 r^(2/3) corners. */
static Scene scene_disc(int radius)
{
    Scene scene = scene_blank(2 * radius + 1, 2 * radius + 1);
    for (int y = -radius; y <= radius; y++)
        for (int x = -radius; x <= radius; x++)
            scene.pixels[(y + radius) * scene.width + x + radius] =
                x * x + y * y <= radius * radius;
    return scene;
}

static void same_files_on(Team *team)
{
    choose_grid(team);
    check_same_files(team, random_scene(&team->seed, 120), random_grouping(&team->seed));
    if (team->size % 4 == 0)
        check_same_files(team, scene_spiral(70, 67), MATHULL_BY_MASK);
    if (team->size % 4 == 1)
        check_same_files(team, scene_disc(40 + team->size), MATHULL_BY_MASK);
    team->job->options = team->options;
}

static void files_are_those_of_merge(void)
{
    for_every_team(same_files_on);
}

static void ignore_row(void *user, const mathull_cell *cells, size_t count)
{
    (void)user;
    (void)cells;
    (void)count;
}

/* What this rank sends to find the figures. None is large enough for a row. */
static Counters cost_of(Team *team, Scene scene)
{
    mathull_figures_options options = options_for(MATHULL_BY_MASK, 4);
    options.columns = "id,extreme_count";
    options.min_pixels = INT64_MAX;
    mathull_image *image = scene_open(&scene, team);
    mathull_output output = {sizeof output, .on_row = ignore_row};
    CHECK(mathull_figures(team->job, image, NULL, &options, &output, NULL) == MATHULL_OK);
    Counters counters = team->job->counters;
    mathull_image_close(&image);
    scene_free(&scene);
    return counters;
}

static Scene scene_stripes(int side, int spacing)
{
    Scene scene = scene_blank(side, side);
    for (int y = 0; y < side; y += spacing)
        memset(scene.pixels + y * side, 1, (size_t)side);
    return scene;
}

/* Every stripe crosses the seam that only the apex has both sides of. */
static void seam_on(Team *team)
{
    if (!team->options.dedicated_levels)
        return;
    int64_t few = cost_of(team, scene_stripes(256, 8)).bytes;
    int64_t many = cost_of(team, scene_stripes(256, 2)).bytes;
    int64_t more_stripes = 256 / 2 - 256 / 8;
    if (team->rank == TOPO_ROOT)
        CHECK(many - few < more_stripes);
}

static void the_apex_never_sees_a_long_seam(void)
{
    for_some_teams(seam_on);
}

/* The larger disc has four times the corners, so a binary search takes a few steps more. */
static void search_on(Team *team)
{
    if (team->size != 4)
        return;
    team->job->options.grid_rows = team->size;
    team->job->options.grid_cols = 1;
    Counters small = cost_of(team, scene_disc(100));
    Counters large = cost_of(team, scene_disc(800));
    CHECK(team_max(team, large.largest_message) <= team_max(team, small.largest_message));
    int64_t rounds[] = {team_max(team, small.rounds), team_max(team, large.rounds)};
    CHECK(rounds[0] < rounds[1] && rounds[1] < 2 * rounds[0]);
    team->job->options = team->options;
}

static void more_corners_cost_steps_and_no_larger_messages(void)
{
    for_some_teams(search_on);
}

static mathull_code attempt(Team *team)
{
    const char *scene = team_path(team, "scene.tif");
    mathull_image *image;
    mathull_code code = mathull_image_open(team->job, &scene, 1, &image);
    bool by_value = team->options.network == MATHULL_MESH;
    mathull_figures_options options = options_for(by_value ? MATHULL_BY_VALUE : MATHULL_BY_MASK, 8);
    options.columns = "id,convex";
    mathull_output output = {sizeof output, .on_row = ignore_row};
    if (code == MATHULL_OK)
        code = mathull_figures(team->job, image, NULL, &options, &output, NULL);
    mathull_image_close(&image);
    return code;
}

static void short_memory_on(Team *team)
{
    if (team->size != 4)
        return;
    Scene scene = scene_disc(7);
    mathull_image *image = scene_open(&scene, team);
    mathull_image_close(&image);
    scene_free(&scene);
    check_allocation_failures(team, attempt);
}

static void every_allocation_may_fail(void)
{
    for_some_teams(short_memory_on);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(rows_follow_the_definitions), TEST(files_are_those_of_merge),
                                 TEST(the_apex_never_sees_a_long_seam),
                                 TEST(more_corners_cost_steps_and_no_larger_messages),
                                 TEST(every_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
