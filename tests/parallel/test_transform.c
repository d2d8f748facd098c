/* The three methods of the medial axis transform, on blocks that are cut at random. */
#include "base/cpu.h"
#include "medial_axis/planes.h"
#include "support/squares.h"

typedef void Method(const Transform *transform);
static Method *const methods[] = {transform_by_sweep, transform_by_doubling,
                                  transform_by_two_passes};

/* A scene, spread over a team. */
typedef struct {
    const Scene *scene;
    SceneSquares expected;
    Partition partition;
    Bitmap pixels;
    Transform transform;
    int32_t last_row;
    int64_t found[2]; /* maximal squares, and all */
} Trial;

static void check_row(const SquareRow *row, void *user)
{
    Trial *trial = user;
    int start = row->y * trial->scene->width;
    bool right = row->y > trial->last_row;
    for (size_t i = 0; i < row->maximal_count; i++) {
        Square square = row->maximal[i];
        right &= i == 0 || row->maximal[i - 1].col < square.col;
        right &= trial->expected.is_maximal[start + square.col];
        right &= trial->expected.sides[start + square.col] == square.side;
    }
    for (size_t i = 0; i < row->every_count; i++)
        right &= trial->expected.sides[start + row->every[i].col] == row->every[i].side;
    CHECK(right);
    trial->last_row = row->y;
    trial->found[0] += (int64_t)row->maximal_count;
    trial->found[1] += (int64_t)row->every_count;
}

/* Even cuts without a seed. As in any partition, only the last parts may be empty. */
static int32_t *cut_line(int length, int parts, uint64_t *seed)
{
    int32_t *cuts = calloc((size_t)parts + 1, sizeof *cuts);
    for (int i = 1; i < parts; i++) {
        int64_t share = MAX(divide_up(length - cuts[i - 1], parts - i + 1), 1);
        int64_t step = seed ? random_between(seed, 1, 2 * share - 1) : share;
        cuts[i] = (int32_t)MIN(cuts[i - 1] + step, length);
    }
    cuts[parts] = length;
    return cuts;
}

static void fill_bitmap(Trial *trial, Scratch *scratch)
{
    Status *status = scratch->status;
    Box block = trial->partition.block;
    bitmap_init(&trial->pixels, block, scratch);
    RunArray runs = {0};
    for (int y = block.top; y < block.bottom; y++, runs.count = 0) {
        for (int x = block.left; x < block.right; x++)
            if (scene_at(trial->scene, x, y) && runs.count && runs.items[runs.count - 1].end == x)
                runs.items[runs.count - 1].end++;
            else if (scene_at(trial->scene, x, y))
                array_push(&runs, ((Run){x, x + 1}), status);
        bitmap_add_row(&trial->pixels, &(RunRow){.y = y, .count = runs.count, .runs = runs.items},
                       status);
    }
    array_free(&runs);
}

static void trial_begin(Trial *trial, Job *job, const Scene *scene, Grid grid, uint64_t *seed)
{
    *trial = (Trial){.scene = scene, .expected = scene_squares(scene)};
    job_begin(job, "mat");
    CHECK(job_connect(job, grid));
    Partition *partition = &trial->partition;
    partition->grid = job->topo->layout.grid;
    partition->bands = 1;
    partition->row_cuts = cut_line(scene->height, partition->grid.rows, seed);
    partition->col_cuts = cut_line(scene->width, partition->grid.cols, seed);
    if (job->topo->block != TOPO_NONE)
        partition->block = partition_box(partition, job->topo->block);
    fill_bitmap(trial, &job->scratch);
    trial->transform = (Transform){job, partition, &trial->pixels, true, check_row, trial};
}

static void trial_end(Trial *trial)
{
    bitmap_free(&trial->pixels);
    CHECK(job_end(trial->transform.job) == MATHULL_OK);
    free(trial->partition.row_cuts);
    free(trial->partition.col_cuts);
    scene_squares_free(&trial->expected);
}

/* Returns the rounds that the method took. */
static int64_t trial_run(Trial *trial, Method *method)
{
    Job *job = trial->transform.job;
    trial->last_row = -1;
    trial->found[0] = trial->found[1] = 0;
    int64_t rounds[2] = {-job->counters.rounds, 0};
    method(&trial->transform);
    rounds[1] = job->counters.rounds;
    int64_t sums[] = {trial->found[0], trial->found[1] - trial->pixels.selected};
    CHECK(topo_sum(job->topo, sums, 2) && topo_max(job->topo, rounds, 2));
    CHECK(sums[0] == trial->expected.count && sums[1] == 0);
    return rounds[0] + rounds[1];
}

static void check_methods(Team *team, Scene scene, Grid grid, uint64_t *seed)
{
    Trial trial;
    trial_begin(&trial, team->job, &scene, grid, seed);
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        harness_describe("method %zu, %dx%d pixels, grid %dx%d", i, scene.width, scene.height,
                         trial.partition.grid.rows, trial.partition.grid.cols);
        trial_run(&trial, methods[i]);
    }
    trial_end(&trial);
    scene_free(&scene);
}

static void random_scenes(Team *team)
{
    Grid grids[] = {{0, 0}, {team->size, 1}, {team->size / 2, 2}};
    if (team->size % 2)
        grids[2] = (Grid){1, team->size};
    for (size_t i = 0; i < COUNT_OF(grids); i++) {
        int most = random_between(&team->seed, 0, 4) ? 80 : 6;
        check_methods(team, scene_for_squares(most, most, 1, &team->seed), grids[i], &team->seed);
    }
}

static void all_methods_match_brute_force(void)
{
    for_every_team(random_scenes);
}

/* Rows of over 2048 pixels have more than one group of words. */
static void scenes_on_each_path(Team *team)
{
    for (int limit = MATHULL_VECTOR_PORTABLE; limit <= MATHULL_VECTOR_AVX512; limit++) {
        team->job->vector = cpu_vector((mathull_vector)limit);
        for (int i = 0; i < 100; i++) {
            Scene scene = scene_for_squares(i % 10 ? 100 : 5000, i % 10 ? 70 : 8, 1, &team->seed);
            check_methods(team, scene, (Grid){0, 0}, NULL);
        }
    }
}

static void every_vector_path_matches_brute_force(void)
{
    for_one_rank(scenes_on_each_path);
}

/* Figures 7 and 9 give the top-left pixel a side of 3, and equation 2 marks an empty scene. */
static void scenes_that_mislead_the_paper(Team *team)
{
    check_methods(team, scene_from_text("##. ### ### ..."), (Grid){team->size, 1}, NULL);
    check_methods(team, scene_blank(5, 4), (Grid){0, 0}, NULL);
}

static void the_papers_mistakes_are_corrected(void)
{
    for_some_teams(scenes_that_mislead_the_paper);
}

typedef struct {
    Trial trial;
    Scene runs;
} RunTrial;

static void compare_runs(const Transform *transform, int32_t *runs, int32_t *sides)
{
    const RunTrial *own = transform->user;
    Box block = transform->partition->block;
    for (int x = block.left; x < block.right; x++)
        for (int y = block.top; y < block.bottom; y++) {
            CHECK(*runs++ == scene_at(&own->runs, x, y));
            *sides++ = own->trial.expected.sides[y * own->runs.width + x];
        }
}

static void check_runs(Team *team, const char *pixels, const char *runs, Grid grid)
{
    Scene scene = scene_from_text(pixels);
    RunTrial own = {.runs = scene_from_text(runs)};
    trial_begin(&own.trial, team->job, &scene, grid, NULL);
    own.trial.last_row = -1;
    transform_on_planes(&own.trial.transform, compare_runs);
    trial_end(&own.trial);
    scene_free(&own.runs);
    scene_free(&scene);
}

/* On 16 ranks, Figure 12 has the paper's one pixel for each. */
static void figures_6_and_12(Team *team)
{
    check_runs(team, JENQ_SAHNI_FIGURE_1,
               "321..... .4321... ..54321. ...54321 .7654321 .4321.21 ..321... ..4321..",
               (Grid){0, 0});
    check_runs(team, "0110110110111110", "0210210210543210", (Grid){1, team->size});
}

static void run_lengths_are_the_papers(void)
{
    for_every_team(figures_6_and_12);
}

static int64_t rounds_for_one_square(Team *team, Method *method, int side, Grid grid)
{
    Scene scene = scene_noise(side, side, 100, 1, &team->seed);
    Trial trial;
    trial_begin(&trial, team->job, &scene, grid, NULL);
    int64_t rounds = trial_run(&trial, method);
    trial_end(&trial);
    scene_free(&scene);
    return rounds;
}

/* With d = log P dimensions, r of them down the grid, a route down a column takes r rounds and a
 * read two routes. Two-pass makes 3r reads. Runs take d - r rounds, and the last shifts two. */
static void count_rounds(Team *team)
{
    int d = log2_of(team->size);
    if (team->options.network != MATHULL_HYPERCUBE || team->size != 1 << d || d == 0)
        return;
    for (int r = 1; r <= d; r++)
        for (int side = 16; side <= 64; side *= 4) {
            Grid grid = {1 << r, 1 << (d - r)};
            int64_t two_pass = rounds_for_one_square(team, transform_by_two_passes, side, grid);
            int64_t sweep = rounds_for_one_square(team, transform_by_sweep, side, grid);
            harness_describe("%dx%d blocks, side %d: two-pass takes %d rounds and sweep %d",
                             grid.rows, grid.cols, side, (int)two_pass, (int)sweep);
            CHECK(two_pass >= 6 * r * r && two_pass <= 6 * r * r + (d - r) + 2);
            CHECK(sweep <= 3 * d + 2);
        }
}

static void rounds_do_not_grow_with_the_square(void)
{
    for_every_team(count_rounds);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {
        TEST(all_methods_match_brute_force), TEST(every_vector_path_matches_brute_force),
        TEST(the_papers_mistakes_are_corrected), TEST(run_lengths_are_the_papers),
        TEST(rounds_do_not_grow_with_the_square)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
