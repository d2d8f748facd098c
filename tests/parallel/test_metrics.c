/* The metrics on every team of processes. program/test_metrics.py holds all the formulas against
 * their definitions; here the counts are plain, and the rest must be what one rank gives. */
#include "base/box.h"
#include "support/scene.h"

#include <math.h>
#include <mathull/metrics.h>

enum { CLASSES = 4, NODATA = 3, SIDE = 32, CELL = 7, CELLS = SIDE / CELL + 1 };
typedef enum { WHOLE, BY_CELLS, BY_ZONES } Split;

typedef struct {
    Scene classes, zones;
    Split split;
    mathull_metrics_options options;
} MetricsCase;

static MetricsCase random_case(Split split, uint64_t *seed)
{
    MetricsCase made = {random_between(seed, 0, 1) ? scene_noise(SIDE, SIDE, 60, CLASSES - 1, seed)
                                                   : scene_blobs(SIDE, SIDE, CLASSES - 1, seed),
                        scene_blobs(SIDE, SIDE, 5, seed),
                        split,
                        {.size = sizeof made.options}};
    made.options.level = (mathull_level)random_between(seed, 0, 1);
    made.options.connectivity = random_between(seed, 0, 1) ? 4 : 8;
    made.options.edge_depth = random_between(seed, 0, 1) ? "2.5" : NULL;
    made.options.cells = split == BY_CELLS ? "7" : NULL;
    return made;
}

static void case_free(MetricsCase *made)
{
    scene_free(&made->classes);
    scene_free(&made->zones);
}

/* The block of a rank, on a grid with this many columns. */
static mathull_image *hold_block(Job *job, const Scene *scene, int cols, const char *nodata)
{
    int rows = topo_block_count(job_layout(job), job->size, &(Status){0}) / cols;
    int at = job->size - 1 - job->rank;
    Box box = {SIDE * (at % cols) / cols, SIDE * (at / cols) / rows, SIDE * (at % cols + 1) / cols,
               SIDE * (at / cols + 1) / rows};
    mathull_block block = {.size = sizeof block};
    if (at < rows * cols)
        block = (mathull_block){sizeof block,
                                scene->pixels + box.top * SIDE + box.left,
                                SIDE,
                                MATHULL_UINT8,
                                box.left,
                                box.top,
                                box_width(box),
                                box_height(box),
                                .nodata = nodata};
    mathull_image *image;
    mathull_image_from_blocks(job, &block, &image);
    return image;
}

static mathull_code measure(Job *job, const MetricsCase *made, int cols,
                            const mathull_output *output)
{
    mathull_metrics_options options = made->options;
    mathull_image *image = hold_block(job, &made->classes, cols, "3");
    mathull_image *zones = NULL;
    if (image && made->split == BY_ZONES)
        options.zones = zones = hold_block(job, &made->zones, cols, NULL);
    mathull_code code = MATHULL_FAILED;
    if (image && (zones || made->split != BY_ZONES))
        code = mathull_metrics(job, image, NULL, &options, output, NULL);
    mathull_image_close(&zones);
    mathull_image_close(&image);
    return code;
}

static int random_cols(Team *team)
{
    int blocks = topo_block_count(job_layout(team->job), team->size, &team->job->status);
    int cols = team->options.dedicated_levels ? (int)sqrt(blocks) : 0;
    while (!cols || blocks % cols)
        cols = (int)random_between(&team->seed, 1, blocks);
    return cols;
}

static void same_bytes_on(Team *team)
{
    for (Split split = WHOLE; split <= BY_ZONES; split++) {
        harness_describe("seed %llu, split %d", (unsigned long long)team->seed, (int)split);
        MetricsCase made = random_case(split, &team->seed);
        mathull_output together = {sizeof together, .path = team_path(team, "together.csv")};
        mathull_output alone = {sizeof alone, .path = team_path(team, "alone.csv")};
        CHECK(measure(team->job, &made, random_cols(team), &together) == MATHULL_OK);
        if (team->rank == 0) {
            mathull_context *context = mathull_context_create(MPI_COMM_NULL, NULL);
            CHECK(measure(context, &made, 1, &alone) == MATHULL_OK);
            check_same_file(together.path, alone.path);
            mathull_context_destroy(&context);
        }
        team_barrier(team);
        case_free(&made);
    }
}

static void every_team_gives_the_same_bytes(void)
{
    for_every_team(same_bytes_on);
}

/* Pixels and edges that no row has accounted for yet. */
typedef struct {
    int64_t left[CELLS][CELLS][CLASSES][2];
} CellCounts;

static void count_plainly(CellCounts *counts, const Scene *scene)
{
    for (int i = 0; i < SIDE * SIDE; i++) {
        int x = i % SIDE;
        int y = i / SIDE;
        int own = scene_at(scene, x, y);
        if (own == NODATA)
            continue;
        int64_t(*cell)[2] = counts->left[y / CELL][x / CELL];
        int others[] = {x % CELL ? scene_at(scene, x - 1, y) : own,
                        y % CELL ? scene_at(scene, x, y - 1) : own};
        cell[own][0]++;
        for (int side = 0; side < 2; side++) {
            bool is_edge = others[side] != own && others[side] != NODATA;
            cell[own][1] += is_edge;
            cell[others[side]][1] += is_edge;
        }
    }
}

static void account_for_row(void *user, const mathull_cell *cells, size_t count)
{
    CellCounts *counts = user;
    int64_t *left = counts->left[cells[0].as.integer][cells[1].as.integer][cells[2].as.integer];
    CHECK(count == 5);
    left[0] -= llround(cells[3].as.real * 1e4);
    left[1] -= llround(cells[4].as.real);
}

static void counts_on(Team *team)
{
    harness_describe("seed %llu", (unsigned long long)team->seed);
    MetricsCase made = random_case(BY_CELLS, &team->seed);
    made.options.level = MATHULL_LEVEL_CLASS;
    made.options.columns = "cell_row,cell_col,value,ca,te";
    CellCounts counts = {0};
    if (team->rank == 0)
        count_plainly(&counts, &made.classes);
    mathull_output output = {sizeof output, .on_row = account_for_row, .user = &counts};
    CHECK(measure(team->job, &made, random_cols(team), &output) == MATHULL_OK);
    for (int cell = 0; cell < CELLS * CELLS; cell++)
        for (int i = 0; i < 2 * CLASSES; i++)
            CHECK(team_sum(team, counts.left[cell / CELLS][cell % CELLS][i / 2][i % 2]) == 0);
    case_free(&made);
}

static void rows_reach_the_caller(void)
{
    for_some_teams(counts_on);
}

static mathull_code attempt(Team *team, Split split, const char *name)
{
    uint8_t classes[SIDE * SIDE];
    uint8_t zones[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++) {
        classes[i] = (uint8_t)((i % SIDE / 5 + i / SIDE / 6) % CLASSES);
        zones[i] = (uint8_t)(i % SIDE / 11);
    }
    MetricsCase made = {{SIDE, SIDE, classes},
                        {SIDE, SIDE, zones},
                        split,
                        {sizeof made.options, .level = MATHULL_LEVEL_LANDSCAPE}};
    made.options.cells = split == BY_CELLS ? "12" : NULL;
    made.options.columns = split == BY_CELLS ? "te" : NULL;
    mathull_output output = {sizeof output, .path = team_path(team, name)};
    return measure(team->job, &made, team->size == 4 ? 2 : 1, &output);
}

static mathull_code attempt_cells(Team *team)
{
    return attempt(team, BY_CELLS, "out.tif");
}

static mathull_code attempt_zones(Team *team)
{
    return attempt(team, BY_ZONES, "out.csv");
}

static void short_memory_on(Team *team)
{
    if (team->size <= 4 && team->options.network != MATHULL_PYRAMID)
        check_allocation_failures(team, team->options.network == MATHULL_MESH ? attempt_cells
                                                                              : attempt_zones);
}

static void every_allocation_may_fail(void)
{
    for_some_teams(short_memory_on);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(every_team_gives_the_same_bytes), TEST(rows_reach_the_caller),
                                 TEST(every_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
