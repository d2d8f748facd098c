/* Separability against the definition, and the line against every pixel. */
#include "support/plain_hull.h"

#include <mathull/hull.h>

/* Two sets are separable unless the hull of their differences holds the origin. */
static bool plainly_separable(const Cloud *first, const Cloud *second)
{
    static _Thread_local Cloud hulls[2], differences;
    plain_hull(first, &hulls[0]);
    plain_hull(second, &hulls[1]);
    differences.count = 0;
    for (size_t i = 0; i < hulls[0].count; i++)
        for (size_t j = 0; j < hulls[1].count; j++)
            differences.points[differences.count++] =
                point_minus(hulls[0].points[i], hulls[1].points[j]);
    plain_hull(&differences, &hulls[0]);
    return !plain_contains(&hulls[0], (Point){0, 0});
}

static mathull_code separate(Team *team, const mathull_image *image,
                             mathull_separable_summary *result)
{
    mathull_selection first = {sizeof first, .values = "1"};
    mathull_selection second = {sizeof second, .values = "2"};
    return mathull_separable(team->job, image, &first, &second, &no_output, result);
}

static void check_separation(Team *team, Scene scene)
{
    static _Thread_local Cloud sets[2];
    cloud_of_scene(&scene, 1, &sets[0]);
    cloud_of_scene(&scene, 2, &sets[1]);
    mathull_image *image = scene_open(&scene, team);
    mathull_separable_summary line = {.size = sizeof line};
    mathull_code code = separate(team, image, &line);
    if (!sets[0].count || !sets[1].count) {
        CHECK(code == MATHULL_FAILED);
        CHECK(strstr(mathull_message(team->job), sets[0].count ? "second set" : "first set") !=
              NULL);
    } else {
        CHECK(code == MATHULL_OK && line.separable == plainly_separable(&sets[0], &sets[1]));
        for (int set = 0; set < 2 && line.separable; set++)
            for (size_t i = 0; i < sets[set].count; i++) {
                Point pixel = sets[set].points[i];
                CHECK(COMPARE(line.a * pixel.x - line.b * pixel.y, line.c) == 2 * set - 1);
            }
    }
    mathull_image_close(&image);
    scene_free(&scene);
}

static void random_pairs(Team *team)
{
    /* The hulls of the first cross without sharing a lattice point. */
    static const char *const drawn[] = {"12 21", "1.... .1... ...2. ....2", "1.2.1", "11 ..", "2"};
    for (size_t i = 0; i < (team->size == 1 ? COUNT_OF(drawn) : 1); i++) {
        harness_describe("%s", drawn[i]);
        check_separation(team, scene_from_text(drawn[i]));
    }
    uint64_t seed = team->seed;
    for (int trial = 0; trial < (team->size == 1 ? 300 : 5); trial++) {
        harness_describe("trial %d", trial);
        int most = trial % 2 ? 7 : 50;
        Scene scene =
            scene_blank((int)random_between(&seed, 2, most), (int)random_between(&seed, 2, most));
        paint_convex(&scene, 1, &seed);
        paint_convex(&scene, 2, &seed);
        Point normal = random_point(0, &seed);
        for (int i = 0; i < scene.width * scene.height && trial % 3 == 0; i++) {
            Point from_middle = {i % scene.width - scene.width / 2,
                                 i / scene.width - scene.height / 2};
            if (scene.pixels[i])
                scene.pixels[i] = 1 + (point_dot(normal, from_middle) > 0);
        }
        check_separation(team, scene);
    }
}

static void separating_lines_part_every_pixel(void)
{
    for_some_teams(random_pairs);
}

static _Thread_local mathull_image *attempted;

static mathull_code attempt(Team *team)
{
    return separate(team, attempted, NULL);
}

static void starve(Team *team)
{
    Scene scene = scene_from_text("11..2 1..22");
    attempted = scene_open(&scene, team);
    if (team->size <= 4)
        check_allocation_failures(team, attempt);
    mathull_image_close(&attempted);
    scene_free(&scene);
}

static void every_allocation_may_fail(void)
{
    for_some_teams(starve);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(separating_lines_part_every_pixel),
                                 TEST(every_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
