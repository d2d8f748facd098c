/* Tables from blocks that lie side by side, whose figures are dealt out before they are written. */
#include <mathull/figures.h>
#include <mathull/synth.h>

#include "support/harness.h"

static mathull_code write_table(Job *job, const char *scene, const char *path,
                                const mathull_figures_options *options)
{
    mathull_image *image = NULL;
    mathull_output output = {sizeof output, .path = path};
    mathull_code code = mathull_image_open(job, &scene, 1, &image);
    if (code == MATHULL_OK)
        code = mathull_figures(job, image, NULL, options, &output, NULL);
    mathull_image_close(&image);
    return code;
}

/* At this density there are figures of every size. Then lays the blocks out in one or two rows. */
static void write_noise(Team *team, int32_t width, int32_t height)
{
    mathull_synth_options noise = {sizeof noise, "noise", width, height, team->seed, 1, 0.56};
    CHECK(mathull_synth(team->job, &noise, team_path(team, "scene.tif"), NULL) == MATHULL_OK);
    if (team->options.dedicated_levels)
        return;
    team->job->options.grid_rows = team->size % 2 ? 1 : 2;
    team->job->options.grid_cols = team->size / team->job->options.grid_rows;
}

static void compare_with_one_rank(Team *team)
{
    /* With five columns, some blocks have no pixels but still get a share. */
    bool is_narrow = team->seed % 3 == 0;
    write_noise(team, is_narrow ? 5 : 150, is_narrow ? 4000 : 300);
    mathull_figures_options options = {sizeof options, .min_pixels = team->size % 3};
    const char *scene = team_path(team, "scene.tif");
    const char *together = team_path(team, "together.csv");
    const char *alone = team_path(team, "alone.csv");
    CHECK(write_table(team->job, scene, together, &options) == MATHULL_OK);
    if (team->rank == 0) {
        Job *job = mathull_context_create(MPI_COMM_NULL, NULL);
        CHECK(write_table(job, scene, alone, &options) == MATHULL_OK);
        mathull_context_destroy(&job);
        check_same_file(together, alone);
    }
}

static void the_table_has_the_bytes_of_one_rank(void)
{
    for_every_team(compare_with_one_rank);
}

static mathull_code attempt(Team *team)
{
    return write_table(team->job, team_path(team, "scene.tif"), team_path(team, "out.csv"), NULL);
}

static void fail_allocations(Team *team)
{
    if (team->size != 4 || team->options.network != MATHULL_HYPERCUBE)
        return;
    write_noise(team, 90, 90);
    check_allocation_failures(team, attempt);
}

static void any_allocation_may_fail(void)
{
    for_some_teams(fail_allocations);
}

int main(int argc, char **argv)
{
    const Test tests[] = {TEST(the_table_has_the_bytes_of_one_rank), TEST(any_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
