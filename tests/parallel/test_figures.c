/* The main job against the definitions, on every rank count and topology. */
#include "figures/labels/label_reader.h"
#include "figures/merge/merge.h"
#include "figures/scan/scan.h"
#include "support/plain_figures.h"

#include <math.h>
#include <stdio.h>

static const mathull_selection all_but_nodata = {sizeof all_but_nodata, .values = "1..8"};

typedef struct {
    PlainLabels labels;
    int64_t last_id, rows;
} Judge;

static double number_of(mathull_cell cell)
{
    if (cell.type == MATHULL_CELL_EMPTY)
        return NAN;
    return cell.type == MATHULL_CELL_REAL ? cell.as.real : (double)cell.as.integer;
}

static void judge_row(void *user, const mathull_cell *cells, size_t count)
{
    Judge *judge = user;
    int64_t id = cells[0].as.integer;
    if (!CHECK(count == PLAIN_NUMBERS + 1 && id > judge->last_id && id <= judge->labels.count))
        return;
    judge->last_id = id;
    judge->rows++;
    PlainFigure want = plain_measure(&judge->labels, (int)id);
    CHECK(want.numbers[2] >= (double)judge->labels.options.min_pixels);
    for (int i = 0; i < PLAIN_NUMBERS; i++) {
        double got = number_of(cells[i]);
        if (!CHECK(isnan(want.numbers[i]) ? isnan(got) : fabs(got - want.numbers[i]) < 1e-5))
            fprintf(stderr, "figure %d, column %d: %g, not %g\n", (int)id, i, got, want.numbers[i]);
    }
    CHECK(strcmp(cells[PLAIN_NUMBERS].as.text, want.extreme_points) == 0);
}

static int64_t count_large(const PlainLabels *labels)
{
    int64_t *sizes = calloc((size_t)labels->count + 1, sizeof *sizes);
    for (int i = 0; i < labels->scene->width * labels->scene->height; i++)
        sizes[labels->ids[i]]++;
    int64_t large = 0;
    for (int id = 1; id <= labels->count; id++)
        large += sizes[id] >= labels->options.min_pixels;
    free(sizes);
    return large;
}

static void check_table(Team *team, const Scene *scene, const mathull_image *image,
                        const mathull_figures_options *options)
{
    Judge judge = {.labels = plain_label(scene, options)};
    mathull_output output = {sizeof output, .on_row = judge_row, .user = &judge};
    mathull_figures_summary summary = {.size = sizeof summary};
    CHECK(mathull_figures(team->job, image, &all_but_nodata, options, &output, &summary) ==
          MATHULL_OK);
    int64_t rows = team_sum(team, judge.rows);
    CHECK(rows == count_large(&judge.labels) && rows == summary.figures);
    CHECK(summary.figures + summary.left_out == judge.labels.count);
    free(judge.labels.ids);
}

static mathull_figures_options random_options(uint64_t *seed, mathull_grouping by)
{
    static const double norms[] = {1, 2, 3.5, INFINITY};
    mathull_figures_options options = {sizeof options, .by = by, .columns = PLAIN_COLUMNS};
    options.connectivity = random_between(seed, 0, 1) ? 4 : 8;
    options.pixels_as_points = random_between(seed, 0, 1);
    options.norm = norms[random_between(seed, 0, 3)];
    options.min_pixels = random_between(seed, 0, 3) ? 0 : 3;
    return options;
}

/* The scene as blocks in memory, dealt to the ranks in reverse, on a grid of uneven cuts. */
static mathull_image *deal(const Scene *scene, Team *team, uint64_t *seed)
{
    int blocks = topo_block_count(job_layout(team->job), team->size, &team->job->status);
    int cols = team->options.dedicated_levels ? (int)sqrt(blocks) : 0;
    while (!cols || blocks % cols)
        cols = (int)random_between(seed, 1, blocks);
    int rows = blocks / cols;
    int at = team->size - 1 - team->rank;
    int32_t cuts[2][2];
    for (int end = 0; end < 2; end++) {
        int col = at % cols + end;
        int row = at / cols + end;
        cuts[0][end] = col + (scene->width - cols) * col * col / (cols * cols);
        cuts[1][end] = row + (scene->height - rows) * row / rows;
    }
    mathull_block block = {.size = sizeof block};
    if (at < blocks)
        block = (mathull_block){sizeof block,
                                scene->pixels + cuts[1][0] * scene->width + cuts[0][0],
                                (size_t)scene->width,
                                MATHULL_UINT8,
                                cuts[0][0],
                                cuts[1][0],
                                cuts[0][1] - cuts[0][0],
                                cuts[1][1] - cuts[1][0],
                                .nodata = "9"};
    mathull_image *image;
    CHECK(mathull_image_from_blocks(team->job, &block, &image) == MATHULL_OK);
    return image;
}

static Scene random_scene(uint64_t *seed)
{
    int width = (int)random_between(seed, 21, 40);
    int height = (int)random_between(seed, 21, 40);
    int classes = (int)random_between(seed, 1, 3);
    int percent = (int)random_between(seed, 30, 95);
    Scene scene = random_between(seed, 0, 2) ? scene_noise(width, height, percent, classes, seed)
                                             : scene_blobs(width, height, classes, seed);
    for (int i = 0; i < 12; i++)
        scene.pixels[random_between(seed, 0, width * height - 1)] = PLAIN_NODATA;
    return scene;
}

static void random_images_on(Team *team)
{
    for (mathull_grouping by = MATHULL_BY_PATCH; by <= MATHULL_BY_ALL; by++) {
        harness_describe("seed %llu, by %d", (unsigned long long)team->seed, (int)by);
        Scene scene = random_scene(&team->seed);
        mathull_image *image = deal(&scene, team, &team->seed);
        mathull_figures_options options = random_options(&team->seed, by);
        check_table(team, &scene, image, &options);
        mathull_image_close(&image);
        scene_free(&scene);
    }
}

static void random_images(void)
{
    for_every_team(random_images_on);
}

static void check_file(Team *team, Scene scene, mathull_grouping by, int connectivity)
{
    mathull_image *image = scene_open(&scene, team);
    mathull_figures_options options = random_options(&team->seed, by);
    options.connectivity = connectivity;
    harness_describe("%d x %d, by %d, connectivity %d", scene.width, scene.height, (int)by,
                     connectivity);
    check_table(team, &scene, image, &options);
    mathull_image_close(&image);
    scene_free(&scene);
}

static void long_figures_on(Team *team)
{
    check_file(team, scene_spiral(70, 67), MATHULL_BY_MASK, 4);
    check_file(team, scene_comb(50, 41, team->size % 2), MATHULL_BY_PATCH, 8);
}

static void figures_that_cross_every_seam(void)
{
    for_every_team(long_figures_on);
}

static Grid squarest(int blocks)
{
    int cols = (int)sqrt(blocks);
    while (blocks % cols)
        cols--;
    return (Grid){blocks / cols, cols};
}

/* With one pixel to a block, every diagonal contact lies where four blocks meet. */
static void tiny_images_on(Team *team)
{
    Grid grid = squarest(topo_block_count(job_layout(team->job), team->size, &team->job->status));
    team->job->options.grid_rows = grid.rows;
    team->job->options.grid_cols = grid.cols;
    Scene chequer = scene_blank(grid.cols, grid.rows);
    for (int i = 0; i < grid.rows * grid.cols; i++)
        chequer.pixels[i] = 1 + (i / grid.cols + i % grid.cols) % 2;
    check_file(team, chequer, MATHULL_BY_PATCH, 8);
    check_file(team, scene_noise(grid.cols, grid.rows, 70, 1, &team->seed), MATHULL_BY_MASK,
               team->seed % 2 ? 4 : 8);
    check_file(team, scene_from_text("#. .#"), MATHULL_BY_ALL, 4);
    team->job->options = team->options;
}

static void one_pixel_to_a_rank_or_none(void)
{
    for_every_team(tiny_images_on);
}

static int owner_of_id(const Store *store, const PlainLabels *want, int id)
{
    int32_t first = 0;
    while (want->ids[first] != id)
        first++;
    return partition_block_at(&store->request->partition, first % want->scene->width,
                              first / want->scene->width);
}

static int owner_at(const PieceLabels *labels, uint64_t address)
{
    return address & ADDRESS_FOREIGN ? labels->foreign.items[address - ADDRESS_FOREIGN].owner
                                     : labels->store->request->job->topo->block;
}

static void check_labels(Store *store, const PlainLabels *want)
{
    Box block = store->request->partition.block;
    const Scene *scene = want->scene;
    PieceLabels labels;
    piece_labels_find(&labels, store);
    LabelReader *reader = label_reader_open(&labels);
    int32_t y = block.top;
    for (const LabelRow *next; (next = label_reader_next(reader)); y++) {
        const RunRow *row = &next->row;
        size_t i = 0;
        for (int32_t x = block.left; x < block.right; x++) {
            i += i < row->count && row->runs[i].end == x;
            int id = i < row->count && row->runs[i].start <= x ? (int)row->values[i] : 0;
            CHECK(id == want->ids[y * scene->width + x]);
            if (id)
                CHECK(owner_at(&labels, next->addresses[i]) == owner_of_id(store, want, id));
        }
    }
    CHECK(y == block.bottom);
    label_reader_close(&reader);
    piece_labels_free(&labels);
}

static void labels_on(Team *team)
{
    for (mathull_grouping by = MATHULL_BY_PATCH; by <= MATHULL_BY_ALL; by++) {
        Scene scene = random_scene(&team->seed);
        mathull_image *image = deal(&scene, team, &team->seed);
        mathull_figures_options options = random_options(&team->seed, by);
        options.min_pixels = 0;
        PlainLabels want = plain_label(&scene, &options);
        Request request;
        Store store;
        job_begin(team->job, "labels");
        request_begin(&request, team->job, image, &all_but_nodata, &options);
        request.needs = NEED_LABELS;
        partition_connect(&request.partition, team->job, image);
        store_open(&store, &request);
        figures_scan(&store);
        figures_merge(&store);
        store_number(&store);
        check_labels(&store, &want);
        store_free(&store);
        request_free(&request);
        CHECK(job_end(team->job) == MATHULL_OK);
        free(want.ids);
        mathull_image_close(&image);
        scene_free(&scene);
    }
}

static void a_second_reading_gives_every_run_its_id(void)
{
    for_some_teams(labels_on);
}

static mathull_code write_table(Job *job, const char *scene, const char *table, mathull_grouping by)
{
    mathull_image *image;
    mathull_code code = mathull_image_open(job, &scene, 1, &image);
    mathull_figures_options options = {sizeof options, .by = by, .columns = PLAIN_COLUMNS};
    if (code == MATHULL_OK)
        code = mathull_figures(job, image, NULL, &options,
                               &(mathull_output){sizeof(mathull_output), .path = table}, NULL);
    mathull_image_close(&image);
    return code;
}

static void save_noise(Team *team, int side)
{
    Scene scene = scene_noise(side, side, 80, 2, &team->seed);
    mathull_image *image = scene_open(&scene, team);
    mathull_image_close(&image);
    scene_free(&scene);
}

static void same_bytes_on(Team *team)
{
    save_noise(team, 90);
    const char *scene = team_path(team, "scene.tif");
    const char *paths[] = {team_path(team, "together.csv"), team_path(team, "alone.csv")};
    CHECK(write_table(team->job, scene, paths[0], MATHULL_BY_PATCH) == MATHULL_OK);
    if (team->rank == 0) {
        mathull_context_options options = {sizeof options,
                                           .vector = 1 + team->size % MATHULL_VECTOR_AVX512};
        Job *alone = mathull_context_create(MPI_COMM_NULL, &options);
        CHECK(write_table(alone, scene, paths[1], MATHULL_BY_PATCH) == MATHULL_OK);
        size_t size;
        char *texts[] = {read_whole_file(paths[0], &size), read_whole_file(paths[1], &size)};
        CHECK(size > 10000 && strcmp(texts[0], texts[1]) == 0);
        free(texts[0]);
        free(texts[1]);
        mathull_context_destroy(&alone);
    }
    team_barrier(team);
}

static void a_table_has_the_bytes_of_one_rank(void)
{
    for_every_team(same_bytes_on);
}

static mathull_code attempt(Team *team)
{
    return write_table(team->job, team_path(team, "scene.tif"), team_path(team, "out.csv"),
                       team->options.network == MATHULL_MESH ? MATHULL_BY_VALUE : MATHULL_BY_PATCH);
}

static void short_memory_on(Team *team)
{
    if (team->size > 4 || team->options.network == MATHULL_PYRAMID)
        return;
    save_noise(team, 6);
    if (team->size == 4)
        team->job->options.grid_rows = team->job->options.grid_cols = 2;
    check_allocation_failures(team, attempt);
}

static void every_allocation_may_fail(void)
{
    for_some_teams(short_memory_on);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(random_images),
                                 TEST(figures_that_cross_every_seam),
                                 TEST(one_pixel_to_a_rank_or_none),
                                 TEST(a_second_reading_gives_every_run_its_id),
                                 TEST(a_table_has_the_bytes_of_one_rank),
                                 TEST(every_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
