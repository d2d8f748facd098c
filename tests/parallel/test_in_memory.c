/* Images that come from the caller's memory and results that go there, against those of files. */
#include "support/scene.h"

#include <glob.h>
#include <math.h>
#include <mathull/figures.h>

enum { WIDTH = 110, HEIGHT = 100 };

/* What the callbacks have been given. Sums do not depend on which rank has which row. */
typedef struct {
    int64_t rows, hash, last_id, announced;
    bool has_crs;
    mathull_block block;
    int32_t *labels;
} Received;

static int64_t hash_row(int64_t id, double area, const char *text, size_t size)
{
    uint64_t hash = hash_mix((uint64_t)id) + (uint64_t)llround(area * 8);
    for (size_t i = 0; i < size; i++)
        hash = hash_mix(hash + (uint8_t)text[i]);
    return (int64_t)(hash >> 32);
}

static void take_row(void *user, const mathull_cell *cells, size_t count)
{
    Received *received = user;
    CHECK(count == 4 && cells[3].type == MATHULL_CELL_EMPTY);
    received->rows++;
    received->hash +=
        hash_row(cells[0].as.integer, cells[1].as.real, cells[2].as.text, strlen(cells[2].as.text));
}

static void take_columns(void *user, const mathull_column *columns, size_t count)
{
    Received *received = user;
    CHECK(count >= 4 && strcmp(columns[2].name, "extreme_points") == 0);
    CHECK(columns[0].type == MATHULL_CELL_INTEGER && columns[1].type == MATHULL_CELL_REAL);
    received->has_crs = columns[count - 1].crs && strstr(columns[count - 1].crs, "32633");
    received->announced++;
}

static void take_batch(void *user, const mathull_column *columns, size_t count, size_t rows)
{
    Received *received = user;
    const int64_t *ids = columns[0].data;
    const double *areas = columns[1].data;
    const int64_t *offsets = columns[2].offsets;
    CHECK(count >= 4 && received->announced == 1 && !columns[0].empty && columns[3].empty);
    for (size_t i = 0; i < rows && columns[3].empty; i++) {
        CHECK(ids[i] > received->last_id && columns[3].empty[i]);
        received->last_id = ids[i];
        received->hash += hash_row(ids[i], areas[i], (const char *)columns[2].data + offsets[i],
                                   (size_t)(offsets[i + 1] - offsets[i]));
    }
    received->rows += (int64_t)rows;
}

static void *allocate(void *user, const mathull_block *block)
{
    Received *received = user;
    CHECK(block->type == MATHULL_INT32 && !received->labels);
    received->block = *block;
    return received->labels = calloc((size_t)block->height, block->row_bytes);
}

static mathull_code find(Job *job, const mathull_image *image, const char *select,
                         mathull_output output, Received *received)
{
    mathull_raster labels = {sizeof labels, allocate, received};
    mathull_figures_options options = {.size = sizeof options,
                                       .columns = "id,hull_area_px,extreme_points,value",
                                       .labels = &labels};
    output.size = sizeof output;
    output.user = received;
    output.on_columns = take_columns;
    return mathull_figures(job, image,
                           &(mathull_selection){sizeof(mathull_selection), .values = select},
                           &options, &output, NULL);
}

/* Every pixel's id, from one rank that has the whole scene. */
static Received find_alone(const Scene *scene, const char *select)
{
    mathull_context *alone = mathull_context_create_local(NULL);
    mathull_block block = {sizeof block, scene->pixels, .width = WIDTH, .height = HEIGHT};
    mathull_image *image = NULL;
    Received received = {0};
    CHECK(mathull_image_from_blocks(alone, &block, &image) == MATHULL_OK);
    CHECK(find(alone, image, select, (mathull_output){.on_row = take_row}, &received) ==
          MATHULL_OK);
    mathull_image_close(&image);
    mathull_context_destroy(&alone);
    return received;
}

static void compare(const Team *team, Received *got, const Received *expected)
{
    CHECK(team_sum(team, got->rows) == expected->rows);
    CHECK(team_sum(team, got->hash) == expected->hash);
    mathull_block block = got->block;
    CHECK(team_sum(team, (int64_t)block.width * block.height) == (int64_t)WIDTH * HEIGHT);
    for (int64_t y = 0; y < block.height; y++)
        CHECK(memcmp(got->labels + y * block.width,
                     expected->labels + (block.row + y) * WIDTH + block.col, block.row_bytes) == 0);
    free(got->labels);
}

static void batches_on(Team *team)
{
    Scene scene = scene_noise(WIDTH, HEIGHT, 70, 3, &team->seed);
    mathull_image *image = scene_open(&scene, team);
    Received expected = find_alone(&scene, "1..");
    for (int gathers = 0; gathers < 2; gathers++) {
        Received got = {0};
        mathull_output output = {.on_batch = take_batch, .gathers = gathers};
        CHECK(find(team->job, image, "1..", output, &got) == MATHULL_OK);
        CHECK(!gathers || got.rows == (team->rank ? 0 : expected.rows));
        compare(team, &got, &expected);
    }
    free(expected.labels);
    mathull_image_close(&image);
    scene_free(&scene);
}

static void batches_and_labels_are_those_of_one_rank(void)
{
    for_some_teams(batches_on);
}

/* Of a scene that the ranks hold in bands, with its twos masked. */
static mathull_code open_masked(Team *team, const Scene *scene, uint8_t *mask, const char *crs,
                                mathull_image **image)
{
    int top = HEIGHT * team->rank / team->size;
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        mask[i] = scene->pixels[i] == 2 ? (uint8_t)(1 + i % 255) : 0;
    mathull_block block = {.size = sizeof block,
                           .samples = scene->pixels + (size_t)top * WIDTH,
                           .row = top,
                           .width = WIDTH,
                           .height = HEIGHT * (team->rank + 1) / team->size - top,
                           .mask = mask + (size_t)top * WIDTH,
                           .transform = (const double[]){5e5, 10, 0, 6e6, 0, -10},
                           .crs = crs};
    return mathull_image_from_blocks(team->job, &block, image);
}

static void masks_on(Team *team)
{
    if (team->size != 4)
        return;
    Scene scene = scene_noise(WIDTH, HEIGHT, 80, 3, &team->seed);
    uint8_t mask[WIDTH * HEIGHT];
    mathull_image *image = NULL;
    CHECK(open_masked(team, &scene, mask, "EPSG:1", &image) == MATHULL_MISUSED);
    CHECK(open_masked(team, &scene, mask, "EPSG:32633", &image) == MATHULL_OK);
    Received expected = find_alone(&scene, "1,3");
    Received got = {0};
    mathull_output output = {.on_batch = take_batch, .with_shapes = true, .gathers = true};
    CHECK(find(team->job, image, "1..", output, &got) == MATHULL_OK && got.has_crs);
    compare(team, &got, &expected);
    free(expected.labels);
    mathull_image_close(&image);
    scene_free(&scene);
}

static void blocks_have_masks_and_a_map(void)
{
    for_some_teams(masks_on);
}

static void cancel_once(void *user, const char *phase, double fraction)
{
    (void)phase, (void)fraction;
    Job *job = user;
    job->options.on_progress = NULL;
    mathull_cancel(job);
}

static void cancelling_on(Team *team)
{
    Scene scene = scene_noise(WIDTH, HEIGHT, 50, 1, &team->seed);
    mathull_image *image = scene_open(&scene, team);
    Job *job = team->job;
    mathull_output output = {sizeof output, .path = team_path(team, "cancelled.csv")};
    if (team->rank == team->size - 1)
        mathull_cancel(job);
    CHECK(mathull_figures(job, image, NULL, NULL, &output, NULL) == MATHULL_CANCELLED);
    job->options.on_progress = cancel_once;
    job->options.user = job;
    CHECK(mathull_figures(job, image, NULL, NULL, &output, NULL) == MATHULL_CANCELLED);
    glob_t files = {0};
    CHECK(glob(team_path(team, "{cancelled.csv,.mathull-*}"), GLOB_BRACE, NULL, &files) ==
          GLOB_NOMATCH);
    globfree(&files);
    job->options.on_progress = NULL;
    CHECK(mathull_figures(job, image, NULL, NULL, &output, NULL) == MATHULL_OK);
    mathull_image_close(&image);
    scene_free(&scene);
}

static void one_rank_cancels_all(void)
{
    for_some_teams(cancelling_on);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(batches_and_labels_are_those_of_one_rank),
                                 TEST(blocks_have_masks_and_a_map), TEST(one_rank_cancels_all)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
