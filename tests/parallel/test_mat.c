/* mathull_mat, from a TIFF to its outputs; and the largest square within each figure. */
#include "support/squares.h"

#include <mathull/figures.h>
#include <mathull/mat.h>
#include <tiffio.h>

enum { METHOD_COUNT = 3 };

static char *table_of(const Scene *scene, const SceneSquares *squares)
{
    Status status = {0};
    Buffer text = {0};
    buffer_append_text(&text, "col,row,side\n", &status);
    for (int at = 0; at < scene->width * scene->height; at++)
        if (squares->is_maximal[at])
            buffer_printf(&text, &status, "%d,%d,%d\n", at % scene->width, at / scene->width,
                          squares->sides[at]);
    return (char *)text.items;
}

/* A scene of under 256 pixels a side fits one tile of bytes. */
static bool raster_has(const char *path, const Scene *scene, const int *sides)
{
    static uint8_t tile[256][256];
    TIFFSetWarningHandler(NULL);
    TIFF *tiff = TIFFOpen(path, "r");
    if (!tiff)
        return false;
    bool same = TIFFTileSize(tiff) == sizeof tile && TIFFReadTile(tiff, tile, 0, 0, 0, 0) > 0;
    for (int at = 0; at < scene->width * scene->height; at++)
        same &= tile[at / scene->width][at % scene->width] == sides[at];
    TIFFClose(tiff);
    return same;
}

static void check_summary(const Scene *scene, const SceneSquares *squares,
                          const mathull_mat_summary *summary)
{
    int64_t pixels = 0;
    int largest = 0;
    for (int at = 0; at < scene->width * scene->height; at++) {
        pixels += scene->pixels[at] != 0;
        largest = MAX(largest, squares->sides[at]);
    }
    CHECK(summary->squares == squares->count);
    CHECK(summary->pixels == pixels && summary->largest_side == largest);
}

static void check_outputs(Team *team, const Scene *scene, const SceneSquares *squares)
{
    char *expected = table_of(scene, squares);
    mathull_image *image = scene_open(scene, team);
    mathull_output output = {.size = sizeof output, .path = team_path(team, "squares.csv")};
    mathull_mat_options options = {sizeof options, .sides_path = team_path(team, "sides.tif")};
    for (int method = 0; method < METHOD_COUNT; method++) {
        harness_describe("method %d, %dx%d pixels", method, scene->width, scene->height);
        options.method = (mathull_mat_method)method;
        mathull_mat_summary summary = {.size = sizeof summary};
        CHECK(mathull_mat(team->job, image, NULL, &options, &output, &summary) == MATHULL_OK);
        check_summary(scene, squares, &summary);
        if (team->rank == 0) {
            char *table = read_whole_file(output.path, NULL);
            CHECK(table && strcmp(table, expected) == 0);
            CHECK(raster_has(options.sides_path, scene, squares->sides));
            free(table);
        }
    }
    mathull_image_close(&image);
    free(expected);
}

static void figures_1_and_4(Team *team)
{
    Scene scene = scene_from_text(JENQ_SAHNI_FIGURE_1);
    Scene sides =
        scene_from_text("121..... .1221... ..13321. ...22221 .2321121 .1321.11 ..221... ..1111..");
    Scene stars =
        scene_from_text("##...... ..##.... ...##... ......#. .##...#. ..#..... ........ .....#..");
    SceneSquares squares = scene_squares(&scene);
    for (int at = 0; at < 64; at++)
        CHECK(squares.sides[at] == sides.pixels[at] && squares.is_maximal[at] == stars.pixels[at]);
    CHECK(squares.count == 12);
    check_outputs(team, &scene, &squares);
    scene_squares_free(&squares);
    scene_free(&stars);
    scene_free(&sides);
    scene_free(&scene);
}

static void the_papers_image_has_its_twelve_squares(void)
{
    for_some_teams(figures_1_and_4);
}

static void random_scenes(Team *team)
{
    for (int i = 0; i < 2; i++) {
        Scene scene = scene_for_squares(90, 90, 1, &team->seed);
        SceneSquares squares = scene_squares(&scene);
        check_outputs(team, &scene, &squares);
        scene_squares_free(&squares);
        scene_free(&scene);
    }
}

static void outputs_match_brute_force(void)
{
    for_some_teams(random_scenes);
}

static void unknown_method(Team *team)
{
    Scene scene = scene_from_text("#");
    mathull_image *image = scene_open(&scene, team);
    mathull_mat_options options = {.size = sizeof options, .method = (mathull_mat_method)7};
    CHECK(mathull_mat(team->job, image, NULL, &options, NULL, NULL) == MATHULL_MISUSED);
    CHECK(strstr(mathull_message(team->job), "no method number 7"));
    mathull_image_close(&image);
    scene_free(&scene);
}

static void an_unknown_method_is_refused(void)
{
    for_some_teams(unknown_method);
}

typedef struct {
    const Scene *scene; /* of ones and zeros, if values do not matter */
    int reach;          /* between pixels of a figure: 1 for 4-connectivity, 2 for 8 */
    bool *seen;
    int *sides; /* by id */
    int figures;
} Inscribed;

/* Visits a figure's pixels, and returns its largest side. */
static int visit_figure(Inscribed *expected, int x, int y)
{
    const Scene *scene = expected->scene;
    int side = square_side_at(scene, x, y);
    expected->seen[y * scene->width + x] = true;
    for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
            if (abs(dx) + abs(dy) <= expected->reach &&
                scene_at(scene, x + dx, y + dy) == scene_at(scene, x, y) &&
                !expected->seen[(y + dy) * scene->width + x + dx]) {
                int other = visit_figure(expected, x + dx, y + dy);
                side = MAX(side, other);
            }
    return side;
}

static void expect_inscribed(Inscribed *expected, bool is_connected)
{
    const Scene *scene = expected->scene;
    int id_of_value[256] = {0};
    for (int at = 0; at < scene->width * scene->height; at++) {
        if (!scene->pixels[at] || expected->seen[at])
            continue;
        int *id = &id_of_value[scene->pixels[at]];
        if (is_connected || !*id)
            *id = ++expected->figures;
        int side = visit_figure(expected, at % scene->width, at / scene->width);
        expected->sides[*id] = MAX(expected->sides[*id], side);
    }
}

static void check_inscribed_row(void *user, const mathull_cell *cells, size_t count)
{
    const Inscribed *expected = user;
    CHECK(count == 2 && cells[1].as.integer == expected->sides[cells[0].as.integer]);
}

static void check_inscribed(Team *team, Scene scene, mathull_grouping by)
{
    mathull_figures_options options = {
        sizeof options, by, .connectivity = 4 * (int)random_between(&team->seed, 1, 2),
        .min_pixels = random_between(&team->seed, 0, 3) ? 0 : 9, .columns = "id,square_side_px"};
    harness_describe("by %d, %dx%d pixels", (int)by, scene.width, scene.height);
    mathull_image *image = scene_open(&scene, team);
    size_t area = (size_t)scene.width * (size_t)scene.height;
    for (size_t at = 0; at < area && (by == MATHULL_BY_MASK || by == MATHULL_BY_ALL); at++)
        scene.pixels[at] = scene.pixels[at] != 0;
    Inscribed expected = {&scene, options.connectivity / 4, calloc(area + 1, sizeof(bool)),
                          calloc(area + 1, sizeof(int)), 0};
    expect_inscribed(&expected, by == MATHULL_BY_PATCH || by == MATHULL_BY_MASK);

    mathull_output output = {sizeof output, .on_row = check_inscribed_row, .user = &expected};
    mathull_figures_summary summary = {.size = sizeof summary};
    CHECK(mathull_figures(team->job, image, NULL, &options, &output, &summary) == MATHULL_OK);
    CHECK(summary.figures + summary.left_out == expected.figures);
    mathull_image_close(&image);
    free(expected.seen);
    free(expected.sides);
    scene_free(&scene);
}

static void random_figures(Team *team)
{
    for (int i = 0; i < (team->size == 1 ? 100 : 8); i++) {
        bool across = i % 3 == 0 && !team->options.dedicated_levels;
        team->job->options.grid_rows = across ? 1 : 0;
        team->job->options.grid_cols = across ? team->size : 0;
        Scene scene = i < 4 ? scene_blobs(50, 45, 3, &team->seed)
                            : scene_for_squares(i % 7 ? 60 : 4, i % 7 ? 60 : 4, 3, &team->seed);
        check_inscribed(team, scene, (mathull_grouping)(MATHULL_BY_PATCH + i % 4));
    }
}

static void inscribed_squares_match_brute_force(void)
{
    for_some_teams(random_figures);
}

static struct {
    mathull_image *image;
    mathull_mat_options options;
    mathull_output output;
} attempted;

static mathull_code attempt(Team *team)
{
    return mathull_mat(team->job, attempted.image, NULL, &attempted.options, &attempted.output,
                       NULL);
}

static mathull_code attempt_inscribing(Team *team)
{
    mathull_figures_options options = {.size = sizeof options, .columns = "square_side_px"};
    return mathull_figures(team->job, attempted.image, NULL, &options, &attempted.output, NULL);
}

static void ignore_row(void *user, const mathull_cell *cells, size_t count)
{
    (void)user, (void)cells, (void)count;
}

/* On the mesh, the rank that fails has blocks above and below it. Files and the other topologies
 * have their own tests, and would multiply the attempts. */
static void failing_allocations(Team *team)
{
    if (team->size > 4 || team->options.network != MATHULL_MESH)
        return;
    Scene scene = scene_noise(12, 12, 100, 1, &team->seed);
    scene.pixels[11 * 12 + 5] = 0;
    attempted.image = scene_open(&scene, team);
    attempted.output = (mathull_output){.size = sizeof(mathull_output), .on_row = ignore_row};
    team->job->options.grid_rows = team->size;
    team->job->options.grid_cols = 1;
    for (int method = 0; method < METHOD_COUNT; method++) {
        attempted.options = (mathull_mat_options){.size = sizeof(mathull_mat_options),
                                                  .method = (mathull_mat_method)method};
        if (team->size == 1 && method == 0) {
            attempted.options.sides_path = team_path(team, "sides.tif");
            attempted.options.picture_path = team_path(team, "squares.png");
        }
        check_allocation_failures(team, attempt);
    }
    check_allocation_failures(team, attempt_inscribing);
    mathull_image_close(&attempted.image);
    scene_free(&scene);
}

static void every_allocation_may_fail(void)
{
    for_some_teams(failing_allocations);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {
        TEST(the_papers_image_has_its_twelve_squares), TEST(outputs_match_brute_force),
        TEST(an_unknown_method_is_refused), TEST(inscribed_squares_match_brute_force),
        TEST(every_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
