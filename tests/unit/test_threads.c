/* The public calls on a context with threads, against the same calls on one rank. */
#include "support/scene.h"

#include <glob.h>
#include <mathull/edit.h>
#include <mathull/figures.h>
#include <mathull/info.h>
#include <mathull/mat.h>
#include <mathull/union.h>
#include <pthread.h>
#include <stdio.h>

typedef struct {
    int threads;
    mathull_network network;
    bool dedicated;
} Setting;

static const Setting settings[] = {{2, MATHULL_HYPERCUBE, false}, {7, MATHULL_HYPERCUBE, false},
                                   {6, MATHULL_MESH, false},      {16, MATHULL_MESH, false},
                                   {12, MATHULL_PYRAMID, false},  {16, MATHULL_PYRAMID, false},
                                   {21, MATHULL_PYRAMID, true},   {64, MATHULL_HYPERCUBE, false}};

/* What the caller has seen, in the order in which it came. */
typedef struct {
    pthread_t caller;
    uint64_t hash;
    int64_t rows, progress;
} Seen;

static void note(Seen *seen, uint64_t value)
{
    seen->hash = hash_mix(seen->hash + value + 1);
}

static void note_row(void *user, const mathull_cell *cells, size_t count)
{
    Seen *seen = user;
    CHECK(pthread_equal(seen->caller, pthread_self()));
    seen->rows++;
    for (const mathull_cell *cell = cells; cell < cells + count; cell++) {
        if (cell->type == MATHULL_CELL_TEXT)
            for (const char *at = cell->as.text; *at; at++)
                note(seen, (uint8_t)*at);
        else
            note(seen, cell->type == MATHULL_CELL_EMPTY ? 0 : cell->as.natural);
    }
}

static void note_progress(void *user, const char *phase, double fraction)
{
    (void)phase, (void)fraction;
    Seen *seen = user;
    CHECK(pthread_equal(seen->caller, pthread_self()));
    seen->progress++;
}

typedef void Calls(mathull_context *context, const void *input, const mathull_output *output);

static Seen see(Setting setting, Calls *calls, const void *input)
{
    Seen seen = {.caller = pthread_self()};
    mathull_context_options options = {.size = sizeof options,
                                       .network = setting.network,
                                       .dedicated_levels = setting.dedicated,
                                       .on_progress = note_progress,
                                       .user = &seen,
                                       .threads = setting.threads};
    mathull_context *context = mathull_context_create(MPI_COMM_NULL, &options);
    calls(context, input,
          &(mathull_output){sizeof(mathull_output), .on_row = note_row, .user = &seen});
    CHECK(mathull_ranks(context) == setting.threads);
    mathull_context_destroy(&context);
    return seen;
}

static void compare_with_one_rank(Calls *calls, const void *input)
{
    Seen alone = see((Setting){.threads = 1}, calls, input);
    CHECK(alone.rows > 0);
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        harness_describe("%d threads on network %d", settings[i].threads, settings[i].network);
        Seen seen = see(settings[i], calls, input);
        CHECK(seen.rows == alone.rows && seen.hash == alone.hash);
        CHECK(settings[i].dedicated || !seen.progress == !alone.progress);
    }
}

static void image_calls(mathull_context *context, const void *image, const mathull_output *output)
{
    mathull_figures_options options = {.size = sizeof options, .columns = "id,pixels,wkt"};
    mathull_figures_summary summary = {.size = sizeof summary};
    CHECK(mathull_figures(context, image, NULL, &options, output, &summary) == MATHULL_OK);
    note(output->user, (uint64_t)summary.pixels);
    CHECK(mathull_figures(context, image, NULL, NULL, output, NULL) == MATHULL_OK);
    mathull_image_info *info = NULL;
    if (CHECK(mathull_info(context, image, NULL, NULL, &info) == MATHULL_OK))
        note(output->user, (uint64_t)info->values[1].pixels);
    mathull_info_free(&info);
    mathull_selection sets[] = {{sizeof *sets, .values = "1"}, {sizeof *sets, .values = "2"}};
    CHECK(mathull_mat(context, image, NULL, NULL, output, NULL) == MATHULL_OK);
    CHECK(mathull_hull_of_pixels(context, image, NULL, NULL, output, NULL) == MATHULL_OK);
    CHECK(mathull_separable(context, image, sets, sets + 1, output, NULL) == MATHULL_OK);
}

enum { BOXES = 50 };

static void edit_calls(mathull_context *context, const mathull_points *points, Seen *seen)
{
    mathull_editor *editor = NULL;
    mathull_points corners = {.size = sizeof corners};
    mathull_point far = {-5005, 3, 1};
    bool is_inside = false;
    if (!CHECK(mathull_editor_open(context, points, &editor) == MATHULL_OK))
        return;
    CHECK(mathull_editor_delete(editor, far) == MATHULL_MISUSED);
    CHECK(strstr(mathull_message(context), "no such point"));
    CHECK(mathull_editor_insert(editor, far) == MATHULL_OK);
    CHECK(mathull_editor_inside(editor, far, &is_inside) == MATHULL_OK && is_inside);
    CHECK(mathull_editor_report(editor, &corners) == MATHULL_OK && corners.count > 2);
    for (size_t i = 0; i < 2 * corners.count; i++)
        note(seen, (uint64_t)corners.coordinates[i]);
    CHECK(mathull_editor_close(&editor) == MATHULL_OK && !editor);
}

/* The boxes' corners serve as points. */
static void box_calls(mathull_context *context, const void *boxes, const mathull_output *output)
{
    mathull_rectangles rectangles = {sizeof rectangles, boxes, .count = BOXES};
    mathull_points points = {sizeof points, .coordinates = boxes, .count = 2 * (size_t)BOXES};
    mathull_union_options options = {sizeof options, .contour = output};
    mathull_hull_summary summary = {.size = sizeof summary};
    CHECK(mathull_union(context, &rectangles, &options, output, NULL) == MATHULL_OK);
    CHECK(mathull_hull_of_points(context, &points, NULL, output, &summary) == MATHULL_OK);
    CHECK(summary.members == (int64_t)points.count);
    edit_calls(context, &points, output->user);
}

static void threads_share_out_points_and_rectangles(void)
{
    uint64_t seed = 14;
    mathull_rectangle boxes[BOXES];
    for (int i = 0; i < BOXES; i++) {
        int64_t x = random_between(&seed, 0, 99);
        int64_t y = random_between(&seed, 0, 99);
        boxes[i] = (mathull_rectangle){x, y, x + 1 + i % 17, y + 1 + i % 13};
    }
    compare_with_one_rank(box_calls, boxes);
}

static mathull_image *image_in_memory(Job *job, const Scene *scene)
{
    mathull_block block = {.size = sizeof block,
                           .samples = scene->pixels,
                           .width = scene->width,
                           .height = scene->height};
    mathull_image *image = NULL;
    CHECK(mathull_image_from_blocks(job, &block, &image) == MATHULL_OK);
    return image;
}

/* It has fewer rows than some settings have threads. */
static void images_on(Team *team)
{
    Scene scene = scene_noise(70, 50, 60, 2, &team->seed);
    mathull_image *images[] = {scene_open(&scene, team), image_in_memory(team->job, &scene)};
    for (size_t i = 0; i < COUNT_OF(images); i++) {
        compare_with_one_rank(image_calls, images[i]);
        mathull_image_close(&images[i]);
    }
    scene_free(&scene);
}

static void threads_share_out_files_and_memory(void)
{
    for_one_rank(images_on);
}

static void refusals_on(Team *team)
{
    Scene scene = scene_comb(40, 40, true);
    mathull_image *image = image_in_memory(team->job, &scene);
    mathull_output output = {.size = sizeof output, .path = team_path(team, "no/such.csv")};
    team->job->options.threads = MATHULL_MOST_THREADS + 1;
    CHECK(mathull_figures(team->job, image, NULL, NULL, &output, NULL) == MATHULL_MISUSED);
    CHECK(strstr(mathull_message(team->job), "1 to 8192 threads"));
    team->job->options.threads = 5;
    CHECK(mathull_figures(team->job, image, NULL, NULL, &output, NULL) == MATHULL_FAILED);
    CHECK(strstr(mathull_message(team->job), "no/such.csv: cannot write"));
    team->job->options.threads = MATHULL_THREADS_AUTO;
    output.path = team_path(team, "small.csv");
    CHECK(mathull_figures(team->job, image, NULL, NULL, &output, NULL) == MATHULL_OK);
    CHECK(mathull_ranks(team->job) == 1 && !*mathull_message(team->job));
    mathull_image_close(&image);
    scene_free(&scene);
}

static void failures_reach_the_context(void)
{
    for_one_rank(refusals_on);
}

typedef struct {
    Job *job;
    const char *pattern; /* of unfinished files */
    size_t removed;
} Abandonment;

static size_t count_files(const char *pattern)
{
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

static void abandon(void *user, const char *phase, double fraction)
{
    (void)phase, (void)fraction;
    Abandonment *abandonment = user;
    abandonment->removed += count_files(abandonment->pattern);
    mathull_abandon(abandonment->job);
    CHECK(count_files(abandonment->pattern) == 0);
}

static void abandon_on(Team *team)
{
    Scene scene = scene_comb(40, 40, true);
    mathull_image *image = image_in_memory(team->job, &scene);
    mathull_output output = {.size = sizeof output, .path = team_path(team, "out.csv")};
    Abandonment abandonment = {team->job, team_path(team, ".mathull-*"), 0};
    team->job->options.threads = 4;
    team->job->options.on_progress = abandon;
    team->job->options.user = &abandonment;
    CHECK(mathull_figures(team->job, image, NULL, NULL, &output, NULL) == MATHULL_FAILED);
    CHECK(abandonment.removed == 1);
    mathull_image_close(&image);
    scene_free(&scene);
}

static void abandoning_finds_the_files_of_threads(void)
{
    for_one_rank(abandon_on);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {
        TEST(threads_share_out_files_and_memory), TEST(threads_share_out_points_and_rectangles),
        TEST(failures_reach_the_context), TEST(abandoning_finds_the_files_of_threads)};
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
