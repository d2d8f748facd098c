/* Outlines and contours against their definition, which leaves no choice: so they are the same on
 * every partition. */
#include "outline/contour.h"
#include "outline/outlines.h"
#include "outline/tracer.h"
#include "support/scene.h"

enum { MOST_SIDE = 40, MOST_CELLS = (MOST_SIDE + 1) * (MOST_SIDE + 1), CASES = 14 };

/* The 4-connected pieces of one value, numbered from 1 in reading order. */
typedef struct {
    Scene scene;
    int count;
    int of_pixel[MOST_CELLS], value[MOST_CELLS];
    int64_t seen[MOST_CELLS];
    int stretch; /* of the coordinates in a shape */
} Pieces;

static int piece_at(const Pieces *pieces, int x, int y)
{
    return scene_at(&pieces->scene, x, y) ? pieces->of_pixel[y * pieces->scene.width + x] : 0;
}

static void flood(Pieces *pieces, int x, int y)
{
    if (scene_at(&pieces->scene, x, y) != pieces->value[pieces->count] || piece_at(pieces, x, y))
        return;
    pieces->of_pixel[y * pieces->scene.width + x] = pieces->count;
    flood(pieces, x - 1, y);
    flood(pieces, x + 1, y);
    flood(pieces, x, y - 1);
    flood(pieces, x, y + 1);
}

static void find_pieces(Pieces *pieces, Scene scene, int stretch)
{
    *pieces = (Pieces){.scene = scene, .stretch = stretch};
    for (int y = 0; y < scene.height; y++)
        for (int x = 0; x < scene.width; x++)
            if (scene_at(&scene, x, y) && !piece_at(pieces, x, y)) {
                pieces->value[++pieces->count] = scene_at(&scene, x, y);
                flood(pieces, x, y);
            }
}

static int perimeter_of(const Pieces *pieces, int piece)
{
    int edges = 0;
    for (int y = 0; y < pieces->scene.height; y++)
        for (int x = 0; x < pieces->scene.width; x++)
            if (piece_at(pieces, x, y) == piece)
                edges +=
                    (piece_at(pieces, x - 1, y) != piece) + (piece_at(pieces, x + 1, y) != piece) +
                    (piece_at(pieces, x, y - 1) != piece) + (piece_at(pieces, x, y + 1) != piece);
    return edges;
}

static Corner shrunk(const Pieces *pieces, Corner corner)
{
    CHECK(corner.x % pieces->stretch == 0 && corner.y % pieces->stretch == 0);
    return (Corner){corner.x / pieces->stretch, corner.y / pieces->stretch};
}

/* It starts at its first corner, turns at every one, passes no point twice, and always has the
 * piece on its right and something else on its left. Returns its length. */
static int check_ring(const Pieces *pieces, int piece, const Corner *corners, Ring ring)
{
    bool passed[MOST_CELLS] = {0};
    bool right = ring.count >= 4;
    int length = 0;
    int64_t twice_area = 0;
    for (size_t i = 0; i < ring.count && right; i++) {
        Corner at = shrunk(pieces, corners[i]);
        Corner to = shrunk(pieces, corners[(i + 1) % ring.count]);
        Corner step = {COMPARE(to.x, at.x), COMPARE(to.y, at.y)};
        bool upright = (i + ring.is_hole) % 2;
        right = (step.x == 0) == upright && (step.y != 0) == upright &&
                corner_key(corners[0]) <= corner_key(corners[i]);
        twice_area += at.x * to.y - at.y * to.x;
        for (; right && corner_key(at) != corner_key(to);
             at.x += step.x, at.y += step.y, length++) {
            Corner in = {at.x + MIN(step.x - step.y, 0), at.y + MIN(step.x + step.y, 0)};
            right = piece_at(pieces, in.x, in.y) == piece &&
                    piece_at(pieces, in.x + step.y, in.y - step.x) != piece &&
                    !passed[at.y * (MOST_SIDE + 1) + at.x];
            if (right)
                passed[at.y * (MOST_SIDE + 1) + at.x] = true;
        }
    }
    CHECK(right && (twice_area < 0) == ring.is_hole);
    return length;
}

/* Its polygons must be pieces after `*last`, which becomes the last of them. */
static void check_shape(Pieces *pieces, const Shape *shape, int *last)
{
    const Corner *corners = shape->corners;
    int polygons = 0;
    for (size_t i = 0; i < shape->ring_count; polygons++) {
        Corner first = shrunk(pieces, *corners);
        int piece = piece_at(pieces, first.x, first.y);
        CHECK(piece > *last && !shape->rings[i].is_hole);
        pieces->seen[ *last = piece]++;
        int length = 0;
        uint64_t previous = 0;
        do {
            CHECK(!length || previous < corner_key(*corners));
            previous = corner_key(*corners);
            length += check_ring(pieces, piece, corners, shape->rings[i]);
            corners += shape->rings[i++].count;
        } while (i < shape->ring_count && shape->rings[i].is_hole);
        CHECK(length == perimeter_of(pieces, piece));
    }
    CHECK(shape->kind == (polygons > 1 ? SHAPE_MULTIPOLYGON : SHAPE_POLYGON));
}

static void check_all_seen_once(Job *job, Pieces *pieces)
{
    CHECK(topo_sum(job->topo, pieces->seen, (size_t)pieces->count + 1));
    for (int piece = 1; piece <= pieces->count; piece++)
        CHECK(pieces->seen[piece] == 1);
}

static Scene make_scene(int number, int classes, uint64_t *seed)
{
    static const char *const drawn[] = {"#", ".", "###. #.## ##.# .###", "#.#. .#.# #.#. .#.#",
                                        "####### #.....# #.###.# #.#.#.# #.##..# #...#.# #######"};
    int width = (int)random_between(seed, 1, MOST_SIDE);
    int height = (int)random_between(seed, 1, MOST_SIDE);
    harness_describe("case %d, %d x %d", number, width, height);
    if (number < (int)COUNT_OF(drawn))
        return scene_from_text(drawn[number]);
    if (number == CASES - 1)
        return scene_spiral(width, height);
    if (number % 3 == 0)
        return scene_blobs(width, height, classes, seed);
    return scene_noise(width, height, (int)random_between(seed, 45, 100), 1 + number % classes,
                       seed);
}

/* Every value is one figure, owned by a block of no significance. */
static WalkHome home_of_value(uint64_t figure, uint64_t part, const void *partition)
{
    (void)part;
    Grid grid = ((const Partition *)partition)->grid;
    int value = (int)(figure & ~FIGURE_ELSEWHERE);
    return (WalkHome){5 * value % (grid.rows * grid.cols), (uint64_t)value};
}

static uint64_t number_of_value(uint64_t value, const void *partition)
{
    (void)partition;
    return value;
}

static void trace_block(Job *job, const Scene *scene, const Partition *partition, WalkStore *walks)
{
    Tracer tracer = {&job->status, .walks = walks};
    Span rows[2][MOST_SIDE];
    SpanArray above = {0};
    Box block = partition->block;
    for (int y = block.top; y <= block.bottom; y++) {
        SpanArray below = {.items = rows[y % 2]};
        for (int x = block.left; x < block.right && y < block.bottom; x++) {
            int value = scene_at(scene, x, y);
            bool is_own = home_of_value((uint64_t)value, 0, partition).block == job->topo->block;
            uint64_t figure = (uint64_t)value + (is_own ? 0 : FIGURE_ELSEWHERE);
            if (value && x > block.left && value == scene_at(scene, x - 1, y))
                below.items[below.count - 1].end++;
            else if (value)
                below.items[below.count++] = (Span){.start = x, .end = x + 1, .figure = figure};
        }
        tracer_advance(&tracer, y, &above, &below);
        above = below;
    }
    tracer_free(&tracer);
    walk_store_gather(walks, &(WalkHomes){home_of_value, number_of_value, partition});
}

static void check_outlines_held_to(Job *job, Pieces *pieces, size_t most_corners)
{
    Partition partition;
    partition_evenly(&partition, job, pieces->scene.width, pieces->scene.height, 1);
    Outlines outlines;
    outlines_open(&outlines, job, &partition, true);
    outlines.rings.most_corners = most_corners;
    trace_block(job, &pieces->scene, &partition, &outlines.walks);
    for (uint64_t figure = 0; figure < outlines.walks.figure_end; figure++) {
        int last = 0;
        const Shape *shape = shape_in_memory(outlines_read(&outlines, figure));
        if (shape_is_empty(shape))
            continue;
        check_shape(pieces, shape, &last);
        CHECK(pieces->value[last] == (int)figure);
    }
    outlines_free(&outlines);
    partition_free(&partition);
}

static void check_outlines(Job *job, Pieces *pieces)
{
    check_outlines_held_to(job, pieces, RING_SET_MANY_CORNERS);
}

static void check_long_outlines(Job *job, Pieces *pieces)
{
    check_outlines_held_to(job, pieces, 30);
}

typedef struct {
    Pieces *pieces;
    int last;
    uint64_t least_key;
} Visitor;

static void visit(uint64_t key, const Shape *polygon, void *user)
{
    Visitor *visitor = user;
    CHECK(polygon->kind == SHAPE_POLYGON && key >= visitor->least_key);
    visitor->least_key = key + 1;
    check_shape(visitor->pieces, polygon, &visitor->last);
}

/* Columns of pixels, as rectangles that are dealt out to the ranks. */
static void check_contour(Job *job, Pieces *pieces)
{
    const Scene *scene = &pieces->scene;
    int32_t unit = pieces->stretch;
    VerticalEdgeArray edges = {0};
    for (int x = 0; x < scene->width; x++)
        for (int y = 0, low = 0; y < scene->height; y++) {
            if (!scene_at(scene, x, y - 1))
                low = y;
            if (!scene_at(scene, x, y) || scene_at(scene, x, y + 1) ||
                (x + y) % job->size != job->rank)
                continue;
            VerticalEdge sides[] = {{x * unit, low * unit, (y + 1) * unit, 1},
                                    {(x + 1) * unit, low * unit, (y + 1) * unit, -1}};
            array_append(&edges, sides, 2, &job->status);
        }
    contour_polygons(job, &edges, visit, &(Visitor){.pieces = pieces});
}

static void run_cases(Team *team, int classes, int stretch, void (*check)(Job *, Pieces *))
{
    Job *job = team->job;
    job_begin(job, "test");
    CHECK(job_connect(job, (Grid){0, 0}));
    for (int number = 0; number < CASES; number++) {
        Pieces pieces;
        find_pieces(&pieces, make_scene(number, classes, &team->seed), number % 2 ? stretch : 1);
        check(job, &pieces);
        check_all_seen_once(job, &pieces);
        scene_free(&pieces.scene);
    }
    CHECK(job_end(job) == MATHULL_OK);
}

static void outlines_on_team(Team *team)
{
    run_cases(team, 3, 1, check_outlines);
}

static void outlines_follow_pixel_edges(void)
{
    for_every_team(outlines_on_team);
}

static void long_outlines_on_team(Team *team)
{
    run_cases(team, 2, 1, check_long_outlines);
}

static void outlines_too_long_to_hold_are_the_same(void)
{
    for_some_teams(long_outlines_on_team);
}

static void index_of_many_pages_sorts(void)
{
    enum { COUNT = 5 * SPOOL_PAGE / sizeof(RingEntry) + 7 };
    Status status = {0};
    Scratch scratch = {&status, .folder = "."};
    Spool index = {.scratch = &scratch};
    for (uint64_t i = 0; i < COUNT; i++)
        spool_append(&index, &(RingEntry){hash_mix(i) % 50, hash_mix(i), i, 0}, sizeof(RingEntry));
    ring_index_sort(&index);
    bool rises = ring_index_count(&index) == COUNT;
    for (uint64_t i = 1; i < COUNT; i++) {
        RingEntry a = ring_index_at(&index, i - 1);
        RingEntry b = ring_index_at(&index, i);
        rises &= b.corner == hash_mix(b.start) &&
                 (a.part != b.part ? a.part < b.part : a.corner < b.corner);
    }
    CHECK(rises && status_ok(&status));
    spool_free(&index);
    scratch_free(&scratch);
}

static void contours_on_team(Team *team)
{
    run_cases(team, 1, INT32_MAX / MOST_SIDE, check_contour);
}

static void contours_are_the_pieces_of_the_region(void)
{
    for_some_teams(contours_on_team);
}

static mathull_code attempt_contour(Team *team)
{
    static _Thread_local Pieces pieces;
    uint8_t pixels[] = {1, 1, 1, 0, 1, 0, 1, 1, 1, 1, 0, 1, 0, 1, 1, 1, 1, 0, 0, 1};
    find_pieces(&pieces, (Scene){4, 5, pixels}, 1);
    job_begin(team->job, "test");
    if (job_connect(team->job, (Grid){0, 0}))
        check_contour(team->job, &pieces);
    return job_end(team->job);
}

static void starve_team(Team *team)
{
    if (team->size <= 4 && team->options.network == MATHULL_HYPERCUBE)
        check_allocation_failures(team, attempt_contour);
}

static void any_allocation_may_fail(void)
{
    for_some_teams(starve_team);
}

int main(int argc, char **argv)
{
    const Test tests[] = {
        TEST(outlines_follow_pixel_edges), TEST(outlines_too_long_to_hold_are_the_same),
        TEST(index_of_many_pages_sorts), TEST(contours_are_the_pieces_of_the_region),
        TEST(any_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
