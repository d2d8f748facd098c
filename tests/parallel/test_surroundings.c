/* Cores, neighbours and values of other images against their definitions. The blocks are a few
 * pixels wide, so that discs and gaps span many of them. */
#include "support/plain_figures.h"

#include <math.h>
#include <stdio.h>

#define COLUMNS "id,contiguity,core_pixels,core_count,v_count,v_sum,v_mean,v_sd,v_min,v_max"
#define WITH_NEAREST COLUMNS ",nearest_px,nearest_id"

enum { ID, CONTIGUITY, CORE, PARTS, COUNT, SUM, MEAN, SD, LEAST, MOST, NEAREST, NEAREST_ID, CELLS };
enum { VALUE_NODATA = -7 };

typedef struct {
    double cells[CELLS]; /* NaN if empty */
    int pixels;
    bool is_kept;
} PlainRow;

typedef struct {
    Scene scene;
    double *samples;
    double depth;
    PlainLabels labels;
    PlainRow *rows; /* by id */
    int64_t rows_seen;
} Surroundings;

static int id_at(const Surroundings *s, int x, int y)
{
    return scene_at(&s->scene, x, y) ? s->labels.ids[y * s->scene.width + x] : 0;
}

static bool is_core(const Surroundings *s, int x, int y)
{
    int reach = (int)s->depth;
    for (int dy = -reach; dy <= reach; dy++)
        for (int dx = -reach; dx <= reach; dx++)
            if (dx * dx + dy * dy <= s->depth * s->depth &&
                id_at(s, x + dx, y + dy) != id_at(s, x, y))
                return false;
    return id_at(s, x, y);
}

/* Cores that touch belong to one figure if they have one value, or if values do not count. */
static void plain_cores(Surroundings *s)
{
    int width = s->scene.width;
    int count = width * s->scene.height;
    Scene cores = scene_blank(width, s->scene.height);
    mathull_figures_options options = s->labels.options;
    bool by_values = options.by == MATHULL_BY_PATCH || options.by == MATHULL_BY_VALUE;
    options.by = by_values ? MATHULL_BY_PATCH : MATHULL_BY_MASK;
    for (int i = 0; i < count; i++)
        cores.pixels[i] = is_core(s, i % width, i / width) ? s->scene.pixels[i] : 0;
    PlainLabels parts = plain_label(&cores, &options);
    for (int i = 0, last = 0; i < count; i++) {
        s->rows[s->labels.ids[i]].cells[CORE] += cores.pixels[i] != 0;
        s->rows[s->labels.ids[i]].cells[PARTS] += parts.ids[i] > last;
        last = MAX(last, parts.ids[i]);
    }
    free(parts.ids);
    scene_free(&cores);
}

static void plain_nearest(Surroundings *s)
{
    int width = s->scene.width;
    const int *ids = s->labels.ids;
    for (int a = 0; a < width * s->scene.height; a++)
        for (int b = 0; ids[a] && b < width * s->scene.height; b++) {
            bool is_alike =
                s->labels.options.by == MATHULL_BY_MASK || s->scene.pixels[a] == s->scene.pixels[b];
            if (!is_alike || !s->rows[ids[b]].is_kept || ids[a] == ids[b])
                continue;
            double *cells = s->rows[ids[a]].cells;
            int dx = a % width - b % width;
            int dy = a / width - b / width;
            double distance = sqrt(dx * dx + dy * dy);
            if (!(distance >= cells[NEAREST]) ||
                (distance == cells[NEAREST] && ids[b] < cells[NEAREST_ID])) {
                cells[NEAREST] = distance;
                cells[NEAREST_ID] = ids[b];
            }
        }
}

static bool is_valid(double sample)
{
    return isfinite(sample) && sample != VALUE_NODATA;
}

static void plain_sums(Surroundings *s)
{
    int width = s->scene.width;
    for (int i = 0; i < width * s->scene.height; i++) {
        PlainRow *row = &s->rows[s->labels.ids[i]];
        row->pixels++;
        for (int k = 0; k < 9; k++)
            if (k != 4 &&
                id_at(s, i % width + k % 3 - 1, i / width + k / 3 - 1) == s->labels.ids[i])
                row->cells[CONTIGUITY] += 1 + k % 2;
        if (!is_valid(s->samples[i]))
            continue;
        row->cells[COUNT]++;
        row->cells[SUM] += s->samples[i];
        row->cells[LEAST] = fmin(row->cells[LEAST], s->samples[i]);
        row->cells[MOST] = fmax(row->cells[MOST], s->samples[i]);
    }
    for (int i = 0; i < width * s->scene.height; i++) {
        double *cells = s->rows[s->labels.ids[i]].cells;
        if (is_valid(s->samples[i]))
            cells[SD] += pow(s->samples[i] - cells[SUM] / cells[COUNT], 2);
    }
}

/* Returns how many rows the table should have. */
static int plain_rows(Surroundings *s, const mathull_figures_options *options)
{
    s->labels = plain_label(&s->scene, options);
    s->rows = calloc((size_t)s->labels.count + 1, sizeof *s->rows);
    for (int id = 0; id <= s->labels.count; id++)
        s->rows[id] = (PlainRow){.cells = {id, [LEAST] = NAN, NAN, NAN, NAN}};
    plain_sums(s);
    int kept = 0;
    for (int id = 1; id <= s->labels.count; id++) {
        PlainRow *row = &s->rows[id];
        kept += row->is_kept = row->pixels >= options->min_pixels;
        row->cells[CONTIGUITY] /= 12 * row->pixels;
        row->cells[SUM] = row->cells[COUNT] > 0 ? row->cells[SUM] : NAN;
        row->cells[MEAN] = row->cells[SUM] / row->cells[COUNT];
        row->cells[SD] = sqrt(row->cells[SD] / row->cells[COUNT]);
    }
    plain_cores(s);
    if (options->by <= MATHULL_BY_MASK)
        plain_nearest(s);
    return kept;
}

static void judge_row(void *user, const mathull_cell *cells, size_t count)
{
    Surroundings *s = user;
    int64_t id = cells[ID].as.integer;
    s->rows_seen++;
    if (!CHECK(id > 0 && id <= s->labels.count))
        return;
    for (size_t i = 0; i < count; i++) {
        double want = s->rows[id].cells[i];
        double got =
            cells[i].type == MATHULL_CELL_REAL ? cells[i].as.real : (double)cells[i].as.integer;
        bool is_empty = cells[i].type == MATHULL_CELL_EMPTY;
        if (!CHECK(is_empty ? isnan(want) : fabs(got - want) <= 1e-9 * fmax(1, fabs(want))))
            fprintf(stderr, "figure %d, column %zu: %g, not %g\n", (int)id, i, got, want);
    }
}

/* The same seed gives the same blocks, on a grid of uneven cuts. */
static mathull_image *in_blocks(Team *team, mathull_block whole, size_t sample_size, uint64_t seed)
{
    int blocks = topo_block_count(job_layout(team->job), team->size, &team->job->status);
    int cols = team->options.dedicated_levels ? (int)sqrt(blocks) : 0;
    while (!cols || blocks % cols)
        cols = (int)random_between(&seed, 1, blocks);
    int rows = blocks / cols;
    int col = team->rank % cols;
    int row = team->rank / cols;
    mathull_block block = whole;
    block.row_bytes = (size_t)whole.width * sample_size;
    block.col = whole.width * col / cols;
    block.width = whole.width * (col + 1) / cols - block.col;
    block.row = row + (whole.height - rows) * row * row / (rows * rows);
    block.height =
        row + 1 + (whole.height - rows) * (row + 1) * (row + 1) / (rows * rows) - block.row;
    if (team->rank < blocks)
        block.samples =
            (const char *)whole.samples + (block.row * whole.width + block.col) * sample_size;
    else
        block.width = block.height = 0;
    mathull_image *image = NULL;
    CHECK(mathull_image_from_blocks(team->job, &block, &image) == MATHULL_OK);
    return image;
}

/* Eighths, whose sums need no rounding; but some are tiny, so that ranks widen their sums apart. */
static double *random_samples(int count, uint64_t *seed)
{
    static const double rare[] = {NAN, INFINITY, VALUE_NODATA, 0, 1e-70, 0x1p34};
    double *samples = calloc((size_t)count, sizeof *samples);
    for (int i = 0; i < count; i++) {
        int64_t choice = random_between(seed, 0, 150);
        samples[i] = choice < (int64_t)COUNT_OF(rare) ? rare[choice]
                     : choice < 60 && i               ? samples[i - 1]
                                                      : (double)random_between(seed, -999, 999) / 8;
    }
    return samples;
}

static Scene random_scene(uint64_t *seed)
{
    int width = (int)random_between(seed, 21, 45);
    int height = (int)random_between(seed, 21, 36);
    int classes = (int)random_between(seed, 1, 4);
    switch (random_between(seed, 0, 4)) {
    case 0:
        return scene_noise(width, height, (int)random_between(seed, 1, 3), classes, seed);
    case 1:
        return scene_noise(width, height, (int)random_between(seed, 10, 80), classes, seed);
    case 2:
        return scene_noise(width, height, (int)random_between(seed, 90, 99), 1, seed);
    default:
        return scene_blobs(width, height, classes, seed);
    }
}

static void check_random_scene(Team *team, mathull_grouping by)
{
    static const char *const depths[] = {"0", "1", "1", "1.5", "2", "2.9", "5", "30"};
    uint64_t *seed = &team->seed;
    harness_describe("seed %llu, by %d", (unsigned long long)*seed, (int)by);
    Surroundings s = {.scene = random_scene(seed)};
    s.samples = random_samples(s.scene.width * s.scene.height, seed);
    mathull_block whole = {sizeof whole, s.scene.pixels, .width = s.scene.width, s.scene.height};
    mathull_image *image = in_blocks(team, whole, 1, *seed);
    whole.samples = s.samples;
    whole.type = MATHULL_FLOAT64;
    whole.nodata = "-7";
    mathull_image *other = in_blocks(team, whole, sizeof(double), *seed);
    mathull_figures_options options = {
        sizeof options, by, .columns = by <= MATHULL_BY_MASK ? WITH_NEAREST : COLUMNS,
        .values = &(mathull_values){"v", other, 1}, .value_count = 1};
    options.connectivity = random_between(seed, 0, 1) ? 4 : 8;
    options.min_pixels = random_between(seed, 0, 3) ? 0 : 3;
    options.edge_depth = depths[random_between(seed, 0, COUNT_OF(depths) - 1)];
    s.depth = strtod(options.edge_depth, NULL);
    int rows = plain_rows(&s, &options);
    mathull_output output = {sizeof output, .on_row = judge_row, .user = &s};
    CHECK(mathull_figures(team->job, image, NULL, &options, &output, NULL) == MATHULL_OK);
    CHECK(team_sum(team, s.rows_seen) == rows);
    mathull_image_close(&image);
    mathull_image_close(&other);
    free(s.labels.ids);
    free(s.rows);
    free(s.samples);
    scene_free(&s.scene);
}

static void random_scenes_on(Team *team)
{
    check_random_scene(team, MATHULL_BY_PATCH);
    check_random_scene(team, MATHULL_BY_MASK);
    check_random_scene(team, (mathull_grouping)random_between(&team->seed, 1, MATHULL_BY_ALL));
}

static void random_scenes(void)
{
    for_every_team(random_scenes_on);
}

static mathull_code all_columns(Team *team)
{
    const char *path = team_path(team, "scene.tif");
    mathull_image *image = NULL;
    mathull_code code = mathull_image_open(team->job, &path, 1, &image);
    mathull_figures_options options = {sizeof options, .columns = WITH_NEAREST,
                                       .values = &(mathull_values){"v", image, 1},
                                       .value_count = 1};
    mathull_output output = {sizeof output, .path = team_path(team, "table.csv")};
    if (code == MATHULL_OK)
        code = mathull_figures(team->job, image, NULL, &options, &output, NULL);
    mathull_image_close(&image);
    return code;
}

static void short_of_memory_on(Team *team)
{
    if (team->size > 4 || team->options.network != MATHULL_HYPERCUBE)
        return;
    Scene scene = scene_blobs(40, 36, 2, &team->seed);
    mathull_image *image = scene_open(&scene, team);
    mathull_image_close(&image);
    scene_free(&scene);
    check_allocation_failures(team, all_columns);
}

static void short_of_memory(void)
{
    for_some_teams(short_of_memory_on);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(random_scenes), TEST(short_of_memory)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
