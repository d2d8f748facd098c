#include <mathull/synth.h>

#include "support/harness.h"
#include "synth/painters.h"

static const struct {
    const char *name;
    Painter *paint;
} kinds[] = {{"landscape", paint_landscape},
             {"noise", paint_noise},
             {"spiral", paint_spiral},
             {"discs", paint_discs},
             {"chequer", paint_chequer}};

static void compare_with_one_rank(Team *team)
{
    uint64_t random = team->seed;
    mathull_synth_options options = {.size = sizeof options, .seed = random_next(&random)};
    options.kind = kinds[random_next(&random) % COUNT_OF(kinds)].name;
    options.width = (int32_t)random_between(&random, 1, 900);
    options.height = (int32_t)random_between(&random, 1, 900);
    harness_describe("%s of %dx%d", options.kind, options.width, options.height);
    const char *together = team_path(team, "together.tif");
    const char *alone = team_path(team, "alone.tif");
    mathull_synth_summary summary = {.size = sizeof summary};
    CHECK(mathull_synth(team->job, &options, together, &summary) == MATHULL_OK);
    CHECK(summary.width == options.width && summary.height == options.height);
    if (team->rank == 0) {
        mathull_context *context = mathull_context_create(MPI_COMM_NULL, NULL);
        CHECK(mathull_synth(context, &options, alone, NULL) == MATHULL_OK);
        mathull_context_destroy(&context);
        check_same_file(together, alone);
    }
}

static void any_team_writes_the_bytes_of_one_rank(void)
{
    for_every_team(compare_with_one_rank);
}

static void paint_box(const Recipe *recipe, Box box, uint8_t *pixels)
{
    static _Thread_local ScenePatch patch;
    patch.box = box;
    patch.pixels = pixels;
    patch.stride = PATCH_SIDE;
    recipe->paint(recipe, &patch);
}

/* Otherwise the edges of canvases would show. */
static void check_single_pixels(Team *team)
{
    static _Thread_local uint8_t pixels[PATCH_SIDE][PATCH_SIDE];
    uint64_t random = team->seed;
    for (int trial = 0; trial < 40; trial++) {
        int32_t side = trial % 2 ? 1000 : 1 << 27;
        Recipe recipe = {kinds[trial % COUNT_OF(kinds)].paint, side, side, 0, 0, 1U << 31};
        recipe.scale = (int32_t)random_between(&random, 8, trial % 4 == 0 ? 1 << 20 : 100);
        recipe.seed = random_next(&random);
        int32_t left = (int32_t)random_between(&random, 0, side - PATCH_SIDE);
        int32_t top = (int32_t)random_between(&random, 0, side - PATCH_SIDE);
        harness_describe("trial %d", trial);
        paint_box(&recipe, (Box){left, top, left + PATCH_SIDE, top + PATCH_SIDE}, *pixels);
        int wrong = 0;
        for (int i = 0; i < 500; i++) {
            int32_t col = left + (int32_t)random_between(&random, 0, PATCH_SIDE - 1);
            int32_t row = top + (int32_t)random_between(&random, 0, PATCH_SIDE - 1);
            uint8_t pixel = 99;
            paint_box(&recipe, (Box){col, row, col + 1, row + 1}, &pixel);
            wrong += pixel != pixels[row - top][col - left];
        }
        CHECK(wrong == 0);
    }
}

static void a_pixel_depends_on_its_place_alone(void)
{
    for_one_rank(check_single_pixels);
}

static void refuse_options(Team *team)
{
    const mathull_synth_options wrong[] = {{sizeof *wrong, .kind = "fog"},
                                           {sizeof *wrong, .width = -1},
                                           {sizeof *wrong, .height = (1 << 27) + 1},
                                           {sizeof *wrong, .kind = "discs", .scale = 1},
                                           {sizeof *wrong, .kind = "noise", .density = 1.5},
                                           {sizeof *wrong, .kind = "spiral", .density = 0.5}};
    const char *path = team_path(team, "refused.tif");
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        CHECK(mathull_synth(team->job, &wrong[i], path, NULL) == MATHULL_MISUSED);
    CHECK(mathull_synth(team->job, NULL, NULL, NULL) == MATHULL_MISUSED);
}

static void wrong_options_are_refused(void)
{
    for_some_teams(refuse_options);
}

static mathull_code write_small_scene(Team *team)
{
    mathull_synth_options options = {sizeof options, "spiral", .width = 260, .height = 2};
    return mathull_synth(team->job, &options, team_path(team, "small.tif"), NULL);
}

static void fail_allocations(Team *team)
{
    if (team->size == 1 || (team->size == 4 && team->options.network == MATHULL_MESH))
        check_allocation_failures(team, write_small_scene);
}

static void any_allocation_may_fail(void)
{
    for_some_teams(fail_allocations);
}

int main(int argc, char **argv)
{
    const Test tests[] = {TEST(any_team_writes_the_bytes_of_one_rank),
                          TEST(a_pixel_depends_on_its_place_alone), TEST(wrong_options_are_refused),
                          TEST(any_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
