/* mathull_info against a sort of all samples. */
#include "support/scene.h"

#include <math.h>
#include <mathull/info.h>

enum { WIDTH = 120, HEIGHT = 90, PIXELS = WIDTH * HEIGHT };

static void check_blocks(const mathull_image_info *info, int blocks)
{
    int64_t area = 0;
    CHECK(info->grid_rows * info->grid_cols == blocks);
    for (int i = 0; i < info->grid_rows * info->grid_cols; i++) {
        mathull_planned_block block = info->blocks[i];
        CHECK(i % info->grid_cols == 0 ||
              block.col == info->blocks[i - 1].col + info->blocks[i - 1].width);
        area += (int64_t)block.width * block.height;
    }
    CHECK(area == (int64_t)info->width * info->height);
}

static void classes(Team *team)
{
    Scene scene = scene_noise(WIDTH, HEIGHT, 70, 5, &team->seed);
    mathull_image *image = scene_open(&scene, team);
    mathull_image_info *info = NULL;
    mathull_info_options options = {.size = sizeof options, .ranks = 21};
    if (CHECK(mathull_info(team->job, image, NULL, &options, &info) == MATHULL_OK) &&
        CHECK(info->value_count == 6)) {
        int64_t counts[6] = {0};
        for (int i = 0; i < PIXELS; i++)
            counts[scene.pixels[i]]++;
        for (int value = 0; value < 6; value++)
            CHECK(info->values[value].low.as.integer == value &&
                  info->values[value].pixels == counts[value]);
        CHECK(info->is_tiled && info->tile_width == 16 && !info->has_transform);
        check_blocks(info, team->options.dedicated_levels ? 16 : 21);
    }
    mathull_info_free(&info);
    mathull_image_close(&image);
    scene_free(&scene);
}

/* Each rank holds a band of rows. */
static mathull_image_info *info_of_floats(Job *job, const float *samples, int rank, int ranks)
{
    int top = HEIGHT * rank / ranks;
    mathull_block block = {.size = sizeof block,
                           .samples = samples + top * WIDTH,
                           .type = MATHULL_FLOAT32,
                           .row = top,
                           .width = WIDTH,
                           .height = HEIGHT * (rank + 1) / ranks - top};
    mathull_image *image = NULL;
    mathull_image_info *info = NULL;
    if (CHECK(mathull_image_from_blocks(job, &block, &image) == MATHULL_OK))
        CHECK(mathull_info(job, image, NULL, NULL, &info) == MATHULL_OK);
    mathull_image_close(&image);
    return info;
}

static void check_ranges(const mathull_image_info *info, const float *samples)
{
    int64_t total = info->nodata_pixels;
    for (size_t r = 0; r < info->value_count; r++) {
        mathull_value_count range = info->values[r];
        int64_t inside = 0;
        for (int i = 0; i < PIXELS; i++)
            inside += samples[i] >= range.low.as.real && samples[i] <= range.high.as.real;
        CHECK(inside == range.pixels && inside < PIXELS / 10);
        CHECK(!r || info->values[r - 1].high.as.real < range.low.as.real);
        total += inside;
    }
    CHECK(info->value_count == 16 && info->nodata_pixels == PIXELS / 100 && total == PIXELS);
}

/* More distinct values than there are bins. */
static void floats(Team *team)
{
    static _Thread_local float samples[PIXELS];
    if (team->options.dedicated_levels)
        return;
    for (int i = 0; i < PIXELS; i++)
        samples[i] =
            i % 100 ? (float)(random_between(&team->seed, -500000, 500000) + 50 * i) / 7 : NAN;
    Job *single = mathull_context_create(MPI_COMM_NULL, NULL);
    mathull_image_info *alone = info_of_floats(single, samples, 0, 1);
    mathull_image_info *together = info_of_floats(team->job, samples, team->rank, team->size);
    if (alone && together && CHECK(alone->value_count == together->value_count)) {
        check_ranges(together, samples);
        for (size_t i = 0; i < alone->value_count; i++)
            CHECK(alone->values[i].high.as.real == together->values[i].high.as.real);
    }
    mathull_info_free(&alone);
    mathull_info_free(&together);
    mathull_context_destroy(&single);
}

static mathull_code open_and_describe(Team *team)
{
    mathull_image *image = NULL;
    mathull_image_info *info = NULL;
    mathull_code code =
        mathull_image_open(team->job, (const char *[]){team_path(team, "scene.tif")}, 1, &image);
    if (code == MATHULL_OK)
        code = mathull_info(team->job, image, NULL, NULL, &info);
    CHECK(!info == (code != MATHULL_OK));
    mathull_info_free(&info);
    mathull_image_close(&image);
    return code;
}

static void no_memory(Team *team)
{
    if (team->size > 4)
        return;
    Scene scene = scene_from_text("12.3 4.56");
    mathull_image *image = scene_open(&scene, team);
    mathull_image_close(&image);
    scene_free(&scene);
    check_allocation_failures(team, open_and_describe);
}

static void test_values_and_blocks(void)
{
    for_some_teams(classes);
    for_some_teams(floats);
}

static void test_no_memory(void)
{
    for_some_teams(no_memory);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(test_values_and_blocks), TEST(test_no_memory)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
