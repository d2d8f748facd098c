/* Every hull method against the definition, and against the costs that the manual states. */
#include "hull/methods.h"
#include "support/plain_hull.h"

#include <math.h>
#include <stdio.h>

enum { METHOD_COUNT = MATHULL_HULL_CORNER_SCAN + 1 };

static _Thread_local Cloud cloud, share, expected, found;

static int64_t lattice_points_in(const Cloud *hull)
{
    Extremes ends = extremes_of(hull->points, hull->count);
    int64_t count = 0;
    for (int64_t y = -ends.highest[2].y; y <= ends.highest[0].y; y++)
        for (int64_t x = -ends.rightmost[2].x; x <= ends.rightmost[0].x; x++)
            count += plain_contains(hull, (Point){x, y});
    return count;
}

static int compare_bytes(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(Point));
}

static int64_t distinct_points(const Cloud *points)
{
    static _Thread_local Cloud sorted;
    sorted = *points;
    qsort(sorted.points, sorted.count, sizeof(Point), compare_bytes);
    int64_t count = 0;
    for (size_t i = 0; i < sorted.count; i++)
        count += i == 0 || !point_equal(sorted.points[i - 1], sorted.points[i]);
    return count;
}

/* Of `cloud`, whose hull is `expected`. */
static bool cloud_is_convex(void)
{
    Hull hull = {expected.points, expected.count};
    bool is_small =
        expected.count && extremes_span((Extremes[]){extremes_of(hull.corners, hull.count)}) < 100;
    return distinct_points(&cloud) ==
           (is_small ? lattice_points_in(&expected) : hull_lattice_points(hull));
}

/* In the tiles of scene_save. */
static int64_t widest_margin(const Image *image)
{
    Extremes ends = extremes_of(expected.points, expected.count);
    int64_t across =
        MAX(-ends.rightmost[2].x / 16, (image->width - 1) / 16 - ends.rightmost[0].x / 16);
    int64_t down = MAX(-ends.highest[0].y / 16, (image->height - 1) / 16 - ends.highest[2].y / 16);
    return MAX(across, down);
}

/* `cost` is this rank's, for the search alone. */
static void check_cost(const HullSearch *search, mathull_hull_method method, Counters cost)
{
    const Topology *topo = search->job->topo;
    Grid grid = layout_shape(&topo->layout);
    int64_t depth = tree_depth(topo);
    int64_t stages = search->stages;
    double span = (double)extremes_span((Extremes[]){extremes_of(expected.points, expected.count)});
    double bits = fmax(2, ceil(2 * log2(span + 1)));
    int64_t corners = (int64_t)expected.count;
    switch (method) {
    case MATHULL_HULL_MERGE:
        CHECK(cost.rounds <= depth && cost.messages == (topo->parent != TOPO_NONE));
        CHECK(cost.largest_message <= 16 * (int64_t)cloud.count);
        break;
    case MATHULL_HULL_SLOPE_SEARCH:
        CHECK(stages <= ceil((bits + 1) / log2(fmax(2, bits - 1))));
        CHECK(cost.rounds <= (3 + 4 * stages) * depth);
        CHECK(cost.largest_message <= fmax(144, (double)corners * (8 + 32 * bits)));
        break;
    case MATHULL_HULL_SLOPE_BANKS:
        CHECK(stages == 1 && cost.rounds <= 6 * depth + grid.rows + grid.cols);
        break;
    case MATHULL_HULL_QUICKGRAHAM:
        CHECK(cost.rounds <= 2 * (stages + 1) * depth && cost.largest_message <= 128);
        CHECK(4 * stages + 8 >= corners && stages <= (int64_t)cloud.count);
        break;
    case MATHULL_HULL_CORNER_SCAN:
        CHECK(cost.rounds <= (2 * stages + 3) * depth);
        CHECK(stages <= widest_margin(search->set->image) + 1);
        break;
    case MATHULL_HULL_CONVEX_FIGURE: {
        bool scans_by_mail =
            topo->layout.network == MATHULL_HYPERCUBE && topo->size & (topo->size - 1);
        CHECK(stages <= 2 + log2(span + 1));
        if (search->set->image && !scans_by_mail)
            CHECK(cost.largest_message <= 144 && cost.rounds <= (4 * stages + 2) * depth);
    }
    }
}

/* Runs a method on a job that stays connected, since connecting costs more than these searches. */
static void check_method(Team *team, PointSet *set, mathull_hull_method number)
{
    Job *job = team->job;
    const HullMethod *method = hull_method(number);
    HullSearch search = {.job = job, .set = set};
    job->counters = (Counters){0};
    method->find(&search);
    Counters spent = job->counters;
    if (method->result != LEAVES_HULL) {
        NumberedCorners corners = {0};
        search_number_corners(&search, method, &corners);
        corners_gather(job->topo, &corners, &search.hull);
        array_free(&corners);
    }
    polygon_start_rightmost(&search.hull);
    bool is_refused = number == MATHULL_HULL_CONVEX_FIGURE && !cloud_is_convex();
    if (is_refused) {
        CHECK(strstr(job->status.message, "not convex") != NULL);
        status_clear(&job->status);
    } else if (CHECK(job_ok(job)) && job_is_root(job)) {
        found.count = search.hull.count;
        for (size_t i = 0; i < found.count; i++)
            found.points[i] = search.hull.items[i];
        CHECK(cloud_equal(&found, &expected));
    }
    if (expected.count && !is_refused)
        check_cost(&search, number, spent);
    array_free(&search.hull);
    array_free(&search.marks);
}

static mathull_points own_points(const Team *team)
{
    cloud_share(&cloud, team, &share);
    return (mathull_points){.size = sizeof(mathull_points),
                            .coordinates = (const int64_t *)share.points,
                            .count = share.count};
}

static void check_cloud(Team *team, PointSet *set, const char *what)
{
    plain_hull(&cloud, &expected);
    mathull_points points = own_points(team);
    set->coordinates = points.coordinates;
    set->members = (int64_t)points.count;
    for (int method = 0; method < MATHULL_HULL_CORNER_SCAN; method++) {
        harness_describe("%s of %zu points, %s", what, cloud.count, hull_method(method)->name);
        check_method(team, set, method);
    }
}

static void random_clouds(Team *team)
{
    /* Atwah and Baker's steps, read literally, keep (14, 37). */
    static const Point misled[] = {{13, 38}, {14, 37}, {17, 27}, {22, 3},
                                   {24, 25}, {34, 20}, {36, 10}};
    job_begin(team->job, "test");
    PointSet set;
    CHECK(point_set_open_points(&set, team->job, NULL));
    memcpy(cloud.points, misled, sizeof misled);
    cloud.count = COUNT_OF(misled);
    check_cloud(team, &set, "the misleading set");
    uint64_t seed = team->seed;
    for (int trial = 0; trial < (team->size == 1 ? 300 : team->size < 8 ? 18 : 3); trial++) {
        int kind = (trial + 3 * (team->size + (int)team->options.network)) % CLOUD_KINDS;
        char what[64];
        snprintf(what, sizeof what, "trial %d, kind %d,", trial, kind);
        random_cloud(&cloud, kind, trial % 2 ? 300 : 20, &seed);
        check_cloud(team, &set, what);
    }
    point_set_close(&set);
    CHECK(job_end(team->job) == MATHULL_OK);
}

static void points_match_the_definition(void)
{
    for_every_team(random_clouds);
}

static Scene random_scene(int kind, uint64_t *seed)
{
    int most = random_next(seed) % 4 ? 64 : 5;
    int width = (int)random_between(seed, 1, most);
    int height = (int)random_between(seed, 1, most);
    if (kind == 3)
        return scene_noise(width, height, (int)random_between(seed, 0, 2), 1, seed);
    Scene scene = scene_blank(width, height);
    paint_convex(&scene, 1, seed);
    if (kind == 2)
        scene.pixels[random_between(seed, 0, width * height - 1)] ^= 1;
    return scene;
}

static void random_scenes(Team *team)
{
    uint64_t seed = team->seed;
    for (int trial = 0; trial < (team->size == 1 ? 60 : team->size < 8 ? 8 : 2); trial++) {
        Scene scene = random_scene(trial % 2 ? 1 + (trial / 2 + team->size) % 3 : 0, &seed);
        cloud_of_scene(&scene, 1, &cloud);
        plain_hull(&cloud, &expected);
        mathull_image *image = scene_open(&scene, team);
        job_begin(team->job, "test");
        PointSet set;
        CHECK(point_set_open_pixels(&set, team->job, image, NULL));
        for (int method = 0; method < METHOD_COUNT; method++) {
            harness_describe("trial %d, %d x %d, %s", trial, scene.width, scene.height,
                             hull_method(method)->name);
            check_method(team, &set, method);
        }
        if (trial == 0)
            check_cloud(team, &(PointSet){.job = team->job, .name = "pixels"}, "a convex set");
        point_set_close(&set);
        CHECK(job_end(team->job) == MATHULL_OK);
        mathull_image_close(&image);
        scene_free(&scene);
    }
}

static void pixels_match_the_definition(void)
{
    for_every_team(random_scenes);
}

static void note_row(void *user, const mathull_cell *cells, size_t count)
{
    (void)user;
    CHECK(count == 3 && cells[0].as.integer == (int64_t)found.count + 1);
    found.points[found.count++] = (Point){cells[1].as.integer, cells[2].as.integer};
}

static const mathull_output to_found = {.size = sizeof to_found, .on_row = note_row};

static double distance_outside(const Cloud *hull, Point point)
{
    double least = plain_contains(hull, point) ? 0 : INFINITY;
    for (size_t i = 0; i < hull->count; i++) {
        Point from = hull->points[i];
        Point edge = point_minus(hull->points[(i + 1) % hull->count], from);
        Point step = point_minus(point, from);
        double along =
            fmin(fmax((double)point_dot(edge, step) / (double)point_dot(edge, edge), 0), 1);
        least = fmin(least, hypot((double)step.x - along * (double)edge.x,
                                  (double)step.y - along * (double)edge.y));
    }
    return least;
}

static void coarse_banks(Team *team)
{
    static const double steps[] = {90, 20, 3};
    uint64_t seed = 7; /* the same on every team, as the answer must be */
    static _Thread_local Cloud alone[COUNT_OF(steps)];
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        for (cloud.count = 0; cloud.count < 2000; cloud.count++)
            cloud.points[cloud.count] = random_point(4, &seed);
        plain_hull(&cloud, &expected);
        mathull_points points = own_points(team);
        mathull_hull_options options = {sizeof options, MATHULL_HULL_SLOPE_BANKS,
                                        .angle_step = steps[i]};
        mathull_hull_summary summary = {.size = sizeof summary};
        found.count = 0;
        CHECK(mathull_hull_of_points(team->job, &points, &options, &to_found, &summary) ==
              MATHULL_OK);
        CHECK(summary.members == 2000 && summary.corners < (int64_t)expected.count);
        CHECK(summary.error_bound > 0 && summary.error_bound < 5010 * tan(steps[i] * M_PI / 360));
        if (team->size == 1)
            alone[i] = found;
        for (size_t j = 0; j < cloud.count && team->rank == 0; j++)
            CHECK(distance_outside(&found, cloud.points[j]) <= summary.error_bound);
        CHECK(team->rank != 0 || cloud_equal(&found, &alone[i]));
    }
}

static void approximate_banks_keep_their_bound(void)
{
    for_some_teams(coarse_banks);
}

/* The rank that holds row r of the grid is not rank r. */
static void disc_in_memory(Team *team)
{
    enum { SIDE = 2100, RADIUS = 1000 };
    int above = team->options.dedicated_levels ? 1 : 0;
    int across = above + 1;
    int down = (team->size - above) / across;
    int block = team->size - 1 - team->rank;
    int top = SIDE * (block / across) / down;
    Scene scene = scene_blank(SIDE / across, SIDE * (block / across + 1) / down - top);
    mathull_block own = {sizeof own, scene.pixels,         .col = block % across * scene.width,
                         .row = top, .width = scene.width, .height = scene.height};
    cloud.count = 0;
    for (int dy = -RADIUS; dy <= RADIUS; dy++) {
        int dx = (int)sqrt(RADIUS * RADIUS - dy * dy);
        for (int side = -1; side <= 1; side += 2)
            cloud.points[cloud.count++] = (Point){SIDE / 2 + side * dx, -(SIDE / 2 + dy)};
        int row = SIDE / 2 + dy - top;
        for (int col = 0; col < scene.width && row >= 0 && row < scene.height; col++)
            scene.pixels[row * scene.width + col] = abs(own.col + col - SIDE / 2) <= dx;
    }
    plain_hull(&cloud, &expected);
    mathull_image *image = NULL;
    CHECK(mathull_image_from_blocks(team->job, team->rank < above ? NULL : &own, &image) ==
          MATHULL_OK);
    for (int method = 0; method < METHOD_COUNT; method++) {
        harness_describe("%s", hull_method(method)->name);
        mathull_hull_options options = {sizeof options, .method = method};
        mathull_hull_summary summary = {.size = sizeof summary};
        found.count = 0;
        CHECK(mathull_hull_of_pixels(team->job, image, NULL, &options, &to_found, &summary) ==
              MATHULL_OK);
        CHECK(team_max(team, (int64_t)found.count) == (int64_t)expected.count);
        CHECK(summary.corners == (int64_t)expected.count);
        for (size_t i = 0; i < found.count; i++)
            CHECK(point_equal(quarter_mirror(3, found.points[i]), expected.points[i]));
        CHECK(method != MATHULL_HULL_CORNER_SCAN || summary.tiles_skipped > summary.tiles / 4);
        CHECK(method != MATHULL_HULL_CONVEX_FIGURE || summary.stages <= 2 + log2(SIDE));
    }
    mathull_image_close(&image);
    scene_free(&scene);
}

static void blocks_in_memory_are_taken(void)
{
    for_some_teams(disc_in_memory);
}

static void wrong_points(Team *team)
{
    int64_t coordinates[] = {1, team->rank == team->size - 1 ? POINT_LIMIT : 2};
    mathull_points points = {sizeof points, .coordinates = coordinates,
                             .count = team->rank == team->size - 1};
    CHECK(mathull_hull_of_points(team->job, &points, NULL, &to_found, NULL) == MATHULL_FAILED);
    CHECK(strstr(mathull_message(team->job), "18 digits") != NULL);
    mathull_hull_options options = {sizeof options, .method = MATHULL_HULL_CORNER_SCAN};
    CHECK(mathull_hull_of_points(team->job, NULL, &options, &to_found, NULL) == MATHULL_MISUSED);
    options.method = MATHULL_HULL_CORNER_SCAN + 1;
    CHECK(mathull_hull_of_points(team->job, NULL, &options, &to_found, NULL) == MATHULL_MISUSED);
}

static void wrong_calls_are_refused(void)
{
    for_some_teams(wrong_points);
}

static _Thread_local mathull_image *attempted_image;
static _Thread_local mathull_hull_options attempted;

static mathull_code attempt_pixels(Team *team)
{
    mathull_selection both = {sizeof both, .values = "1..2"};
    return mathull_hull_of_pixels(team->job, attempted_image, &both, &attempted, &no_output, NULL);
}

static mathull_code attempt_points(Team *team)
{
    mathull_points points = own_points(team);
    return mathull_hull_of_points(team->job, &points, &attempted, &no_output, NULL);
}

static void starve(Team *team)
{
    bool is_mesh = team->options.network == MATHULL_MESH;
    if (team->size > 5 || (team->size == 1 && !is_mesh))
        return;
    Scene scene = scene_from_text("...11.... .111111.. 11111111. 222222222 .2222222. ...222...");
    attempted_image = scene_open(&scene, team);
    for (int i = 0; i < scene.width * scene.height; i++)
        scene.pixels[i] = scene.pixels[i] > 0;
    cloud_of_scene(&scene, 1, &cloud);
    for (int method = 0; method < METHOD_COUNT; method++) {
        attempted = (mathull_hull_options){sizeof attempted, .method = method};
        check_allocation_failures(team, method == MATHULL_HULL_CORNER_SCAN ? attempt_pixels
                                                                           : attempt_points);
    }
    attempted = (mathull_hull_options){sizeof attempted, .form = MATHULL_HULL_AS_CIRCLE};
    check_allocation_failures(team, attempt_pixels);
    mathull_image_close(&attempted_image);
    scene_free(&scene);
}

static void every_allocation_may_fail(void)
{
    for_some_teams(starve);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(points_match_the_definition),
                                 TEST(pixels_match_the_definition),
                                 TEST(approximate_banks_keep_their_bound),
                                 TEST(blocks_in_memory_are_taken),
                                 TEST(wrong_calls_are_refused),
                                 TEST(every_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
