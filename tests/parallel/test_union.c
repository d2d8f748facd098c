/* Both methods against a painted grid: area, perimeter, contour and mask, on every team. */
#include "geometry/point.h"
#include "support/scene.h"

#include <mathull/union.h>

#include <stdio.h>
#include <tiffio.h>

typedef ARRAY(mathull_rectangle) Rectangles;

/* Rectangles on a small grid, whose lines are placed anywhere. */
typedef struct {
    Rectangles rects;
    Scene painted;
    int64_t *lines; /* the same for x and y */
    Status status;
} Drawing;

static Drawing drawing_new(int side, int64_t first_line, int64_t most_gap, uint64_t *seed)
{
    Drawing drawing = {.painted = scene_blank(side, side)};
    drawing.lines = memory_new((size_t)side + 1, sizeof *drawing.lines, &drawing.status);
    drawing.lines[0] = first_line;
    for (int i = 0; i < side; i++)
        drawing.lines[i + 1] = drawing.lines[i] + random_between(seed, 1, most_gap);
    return drawing;
}

static void draw(Drawing *drawing, int64_t left, int64_t top, int64_t width, int64_t height)
{
    int side = drawing->painted.width;
    const int64_t *at = drawing->lines;
    int64_t right = MIN(left + width, side);
    int64_t bottom = MIN(top + height, side);
    mathull_rectangle rect = {at[left], at[top], at[right], at[bottom]};
    array_push(&drawing->rects, rect, &drawing->status);
    for (int64_t y = top; y < bottom; y++)
        memset(&drawing->painted.pixels[y * side + left], 1, (size_t)(right - left));
}

/* Small ones, some without area, and `bar_percent` of long bars. */
static void draw_randomly(Drawing *drawing, int count, int most_side, int bar_percent,
                          uint64_t *seed)
{
    int side = drawing->painted.width;
    for (int i = 0; i < count; i++) {
        int64_t place[2] = {random_between(seed, 0, side - 1), random_between(seed, 0, side - 1)};
        int64_t size[2] = {random_between(seed, 0, most_side), random_between(seed, 1, most_side)};
        if (random_between(seed, 0, 99) < bar_percent) {
            place[i % 2] /= 8;
            size[i % 2] = side;
            size[1 - i % 2] = 1;
        }
        draw(drawing, place[0], place[1], size[0], size[1]);
    }
}

static void drawing_free(Drawing *drawing)
{
    array_free(&drawing->rects);
    scene_free(&drawing->painted);
    free(drawing->lines);
}

static bool is_number(const char *text, Int128 value)
{
    for (; *text; text++) {
        Int128 place = 1;
        for (size_t i = strlen(text); i > 1; i--)
            place *= 10;
        value -= (*text - '0') * place;
    }
    return value == 0;
}

static void check_measures(const Drawing *drawing, const mathull_union_summary *summary)
{
    const Scene *painted = &drawing->painted;
    Int128 area = 0;
    Int128 perimeter = 0;
    for (int y = 0; y < painted->height; y++)
        for (int x = 0; x < painted->width; x++) {
            if (!scene_at(painted, x, y))
                continue;
            Int128 width = drawing->lines[x + 1] - drawing->lines[x];
            Int128 height = drawing->lines[y + 1] - drawing->lines[y];
            area += width * height;
            perimeter += height * (2 - scene_at(painted, x - 1, y) - scene_at(painted, x + 1, y)) +
                         width * (2 - scene_at(painted, x, y - 1) - scene_at(painted, x, y + 1));
        }
    CHECK(summary->rectangles == (int64_t)drawing->rects.count);
    CHECK(is_number(summary->exact_area, area));
    CHECK(is_number(summary->exact_perimeter, perimeter));
}

static int line_at(const Drawing *drawing, long long coordinate)
{
    int line = 0;
    while (line < drawing->painted.width && drawing->lines[line] < coordinate)
        line++;
    CHECK(drawing->lines[line] == coordinate);
    return line;
}

typedef struct {
    long long id, ring;
    int x, y;
} Vertex;

/* What lies left of a ring's upright side is wound round once more, or once less. */
static void wind(Scene *winding, Vertex from, Vertex to)
{
    CHECK((from.x == to.x) != (from.y == to.y));
    for (int y = MIN(from.y, to.y); y < MAX(from.y, to.y); y++)
        for (int x = 0; x < from.x; x++)
            winding->pixels[y * winding->width + x] += to.y > from.y ? 1 : UINT8_MAX;
}

static void check_contour(const Drawing *drawing, char *csv, int64_t polygons)
{
    Scene winding = scene_blank(drawing->painted.width, drawing->painted.height);
    Vertex first = {0};
    Vertex last = {0};
    for (char *at = strchr(csv, '\n'); at[1];) {
        long long cells[4];
        for (size_t i = 0; i < COUNT_OF(cells); i++)
            cells[i] = strtoll(at + 1, &at, 10);
        Vertex vertex = {cells[0], cells[1], line_at(drawing, cells[2]),
                         line_at(drawing, cells[3])};
        bool goes_on = vertex.id == last.id && vertex.ring == last.ring;
        if (last.id)
            wind(&winding, last, goes_on ? vertex : first);
        first = goes_on ? first : vertex;
        last = vertex;
    }
    if (last.id)
        wind(&winding, last, first);
    CHECK(last.id == polygons);
    CHECK(!memcmp(winding.pixels, drawing->painted.pixels, (size_t)winding.width * winding.height));
    scene_free(&winding);
}

/* The ranks of the base get unequal stretches. */
static mathull_rectangles share_of(const Team *team, const Rectangles *rects)
{
    size_t above = team->options.dedicated_levels ? (size_t)team->size / 4 : 0;
    size_t holders = (size_t)team->size - above;
    size_t place = (size_t)team->rank - above;
    mathull_rectangles share = {.size = sizeof share, .items = rects->items};
    if ((size_t)team->rank >= above && rects->count) {
        size_t start = rects->count * place * place / (holders * holders);
        share.count = rects->count * (place + 1) * (place + 1) / (holders * holders) - start;
        share.items += start;
    }
    return share;
}

static mathull_code unite(Team *team, const Drawing *drawing, mathull_union_options options,
                          mathull_union_summary *summary)
{
    mathull_rectangles share = share_of(team, &drawing->rects);
    mathull_output output = {.size = sizeof output, .path = team_path(team, "union.csv")};
    options.size = sizeof options;
    *summary = (mathull_union_summary){.size = sizeof *summary};
    return mathull_union(team->job, &share, &options, &output, summary);
}

/* The contour of one rank's sweep, which all others must equal. */
static char *contour_alone(const Drawing *drawing, const char *path)
{
    mathull_context *alone = mathull_context_create(MPI_COMM_NULL, NULL);
    mathull_rectangles all = {sizeof all, drawing->rects.items, drawing->rects.count, 0};
    mathull_output contour = {.size = sizeof contour, .path = path};
    mathull_output nowhere = {.size = sizeof nowhere, .path = "/dev/null"};
    mathull_union_options options = {.size = sizeof options, .contour = &contour};
    CHECK(mathull_union(alone, &all, &options, &nowhere, NULL) == MATHULL_OK);
    mathull_context_destroy(&alone);
    return read_whole_file(path, NULL);
}

static void check_drawing(Team *team, Drawing drawing)
{
    for (int method = MATHULL_UNION_SWEEP; method <= MATHULL_UNION_SLABS; method++) {
        harness_describe("%zu rectangles, method %d", drawing.rects.count, method);
        mathull_output contour = {.size = sizeof contour, .path = team_path(team, "contour.csv")};
        mathull_union_options options = {.method = method, .contour = &contour};
        mathull_union_summary summary;
        if (!CHECK(unite(team, &drawing, options, &summary) == MATHULL_OK) || team->rank != 0)
            continue;
        check_measures(&drawing, &summary);
        char *csv = read_whole_file(contour.path, NULL);
        char *alone = contour_alone(&drawing, contour.path);
        check_contour(&drawing, csv, summary.polygons);
        CHECK(!strcmp(csv, alone));
        free(csv);
        free(alone);
    }
    drawing_free(&drawing);
}

static void try_random_drawing(Team *team)
{
    uint64_t *seed = &team->seed;
    int side = (int)random_between(seed, 4, 40);
    int64_t most_gap = random_next(seed) % 2 ? 1 : 2 * POINT_LIMIT / side;
    Drawing drawing = drawing_new(side, most_gap > 1 ? -POINT_LIMIT : -side / 2, most_gap, seed);
    int most_side = (int)random_between(seed, 1, side / 2);
    draw_randomly(&drawing, side * side / (most_side * most_side), most_side, 5, seed);
    check_drawing(team, drawing);
}

static void try_special_drawings(Team *team)
{
    uint64_t *seed = &team->seed;
    check_drawing(team, drawing_new(4, 0, 1, seed));

    /* With the paper's reach of 0, slabs would miss the left side of these. */
    Drawing repeated = drawing_new(4, 0, 1, seed);
    for (int i = 0; i < 30; i++)
        draw(&repeated, 0, 0, 2, 3);
    check_drawing(team, repeated);

    Drawing covered = drawing_new(30, -7, 3, seed);
    draw_randomly(&covered, 100, 3, 0, seed);
    draw(&covered, 1, 1, 27, 27);
    draw_randomly(&covered, 100, 3, 50, seed);
    check_drawing(team, covered);
}

/* Enough for a block to halve its region several times. */
static void try_large_drawing(Team *team)
{
    if (team->size > 4)
        return;
    Drawing drawing = drawing_new(500, -250, team->options.network + 1, &team->seed);
    draw_randomly(&drawing, 30000, 3, 0, &team->seed);
    draw_randomly(&drawing, 40 * (int)team->options.network, 3, 100, &team->seed);
    check_drawing(team, drawing);
}

/* Staggered bars that no cut can part make a tree of many branches. Each is 3 wide at a pitch of 5,
 * and all lying ones cross all upright ones. */
static void cross_many_bars(Team *team)
{
    const int64_t count = 60000;
    const int64_t field = 5 * count;
    Drawing drawing = {0};
    Int128 lengths = 0;
    for (int64_t i = 0; i < count; i++) {
        int64_t from = -random_between(&team->seed, 1, field);
        int64_t to = field + random_between(&team->seed, 1, field);
        int64_t at = i * 7919 % count * 5;
        mathull_rectangle both[] = {{from, at, to, at + 3}, {at, from, at + 3, to}};
        array_append(&drawing.rects, both, COUNT_OF(both), &drawing.status);
        lengths += 2 * (to - from);
    }
    mathull_union_summary summary;
    CHECK(unite(team, &drawing, (mathull_union_options){0}, &summary) == MATHULL_OK);
    CHECK(is_number(summary.exact_area, 3 * lengths - 9 * count * count));
    CHECK(is_number(summary.exact_perimeter, 2 * lengths + 12 * count - 12 * count * count));
    drawing_free(&drawing);
}

static void try_many_bars(Team *team)
{
    if (team->size <= 4 && team->options.network == MATHULL_HYPERCUBE)
        cross_many_bars(team);
}

static bool mask_shows(const char *path, const Scene *painted, int width, int height)
{
    enum { SIDE = 256 };
    static uint8_t tile[SIDE * SIDE];
    TIFF *tiff = TIFFOpen(path, "r");
    bool same = tiff && TIFFTileSize(tiff) == sizeof tile;
    for (int top = 0; top < height && same; top += SIDE)
        for (int left = 0; left < width && same; left += SIDE) {
            same = TIFFReadTile(tiff, tile, (uint32_t)left, (uint32_t)top, 0, 0) > 0;
            for (int y = top; y < MIN(top + SIDE, height); y++)
                for (int x = left; x < MIN(left + SIDE, width); x++)
                    same &= tile[y % SIDE * SIDE + x % SIDE] == scene_at(painted, x + 9, y + 9);
        }
    if (tiff)
        TIFFClose(tiff);
    return same;
}

static void paint_mask(Team *team)
{
    Scene blank = scene_blank(530, 600);
    mathull_image *like = scene_open(&blank, team);
    Drawing drawing = drawing_new(580, -9, 1, &team->seed);
    draw_randomly(&drawing, 400, 30, 5, &team->seed);
    draw(&drawing, 250, 250, 280, 280);
    mathull_union_options options = {.like = like, .mask_path = team_path(team, "mask.tif")};
    mathull_union_summary summary;
    if (CHECK(unite(team, &drawing, options, &summary) == MATHULL_OK) && team->rank == 0) {
        CHECK(mask_shows(options.mask_path, &drawing.painted, blank.width, blank.height));
        check_measures(&drawing, &summary);
    }
    drawing_free(&drawing);
    mathull_image_close(&like);
    scene_free(&blank);
}

static void refuse_on_one_rank(Team *team)
{
    static const struct {
        mathull_rectangle rect;
        int decimals;
        const char *cause;
    } cases[] = {{{0, 0, 1, -1}, 0, "has a negative size"},
                 {{INT64_MIN, 0, INT64_MAX, 1}, 0, "beyond 10^18"},
                 {{0, 0, 1, 1}, 37, "decimals must be"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        mathull_rectangles own = {sizeof own, &cases[i].rect, 1, cases[i].decimals};
        bool holds = team->rank == team->size / 2;
        CHECK(mathull_union(team->job, holds ? &own : NULL, NULL, NULL, NULL) != MATHULL_OK);
        CHECK(strstr(mathull_message(team->job), cases[i].cause));
    }
}

static Drawing failing_drawing;
static mathull_image *failing_like;

static mathull_code attempt(Team *team)
{
    bool sweeps = team->options.network != MATHULL_MESH;
    mathull_output contour = {.size = sizeof contour,
                              .path = team_path(team, sweeps ? "contour.geojson" : "contour.csv")};
    mathull_union_options options = {.method = sweeps ? MATHULL_UNION_SWEEP : MATHULL_UNION_SLABS,
                                     .contour = &contour,
                                     .like = sweeps ? NULL : failing_like,
                                     .mask_path = sweeps ? NULL : team_path(team, "mask.tif")};
    mathull_union_summary summary;
    return unite(team, &failing_drawing, options, &summary);
}

static void fail_allocations(Team *team)
{
    if (team->size > 4 || team->options.network == MATHULL_PYRAMID)
        return;
    failing_drawing = drawing_new(12, 0, 1, &team->seed);
    draw_randomly(&failing_drawing, 12, 4, 20, &team->seed);
    failing_like = scene_open(&failing_drawing.painted, team);
    check_allocation_failures(team, attempt);
    mathull_image_close(&failing_like);
    drawing_free(&failing_drawing);
}

static void random_drawings(void)
{
    for_every_team(try_random_drawing);
}

static void special_and_large_drawings(void)
{
    for_some_teams(try_special_drawings);
    for_some_teams(try_large_drawing);
    for_some_teams(try_many_bars);
}

static void masks(void)
{
    for_some_teams(paint_mask);
}

static void failures_reach_all_ranks(void)
{
    for_some_teams(refuse_on_one_rank);
    for_some_teams(fail_allocations);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(random_drawings), TEST(special_and_large_drawings),
                                 TEST(masks), TEST(failures_reach_all_ranks)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
