/* Tables in every format: the same bytes from any team, and files that their readers accept. */
#include "support/harness.h"
#include "table/table.h"

#include <jansson.h>
#include <math.h>
#include <signal.h>
#include <sqlite3.h>
#include <sys/resource.h>

static const char *const names[] = {"t.csv", "t.gpkg", "t.geojson"};
static const char hostile[] = "a \"b\", 'c');\\\n<script>\x01 Ω";

static const Field fields[] = {{"id", MATHULL_CELL_INTEGER},
                               {"it's \"odd\"", MATHULL_CELL_REAL},
                               {"big", MATHULL_CELL_UNSIGNED},
                               {"note", MATHULL_CELL_TEXT}};

/* A row for two of every three cells in a square of this side. It lies across the antimeridian. */
typedef struct {
    int side;
    bool is_streamed;
} Case;

static bool has_row(int x, int y)
{
    return (x + y) % 3 != 0;
}

static void add_row(Table *table, int x, int y, int side)
{
    static const Ring rings[] = {{4, false}, {4, true}, {3, false}};
    Corner corners[] = {{0, 0}, {3, 0}, {3, 3}, {0, 3}, {1, 1}, {1, 2},
                        {2, 2}, {2, 1}, {3, 3}, {4, 3}, {4, 4}};
    for (size_t i = 0; i < COUNT_OF(corners); i++)
        corners[i] = (Corner){corners[i].x + 5 * x, corners[i].y + 5 * y};
    Shape shape = {x % 2 ? SHAPE_POLYGON : SHAPE_MULTIPOLYGON, x % 2 ? 2 : 3, rings, corners, NULL};
    Cell cells[] = {cell_integer(y * side + x),
                    cell_real(x / 3.0, 2),
                    {.type = MATHULL_CELL_UNSIGNED, .as.natural = UINT64_MAX},
                    y ? cell_empty() : cell_text(hostile)};
    table_add(table, (uint64_t)y, cells, &shape);
}

static Box block_of(const Topology *topo, int side)
{
    Grid grid = topo->layout.grid;
    if (topo->block == TOPO_NONE)
        return (Box){0};
    return (Box){side * topo->col / grid.cols, side * topo->row / grid.rows,
                 side * (topo->col + 1) / grid.cols, side * (topo->row + 1) / grid.rows};
}

static mathull_code write_table(Job *job, const char *path, Case what)
{
    job_begin(job, "table");
    GeoTags tags;
    geotags_make(&tags, (double[]){179.925, 0.01, 0, -16, 0, -0.01}, 4326, &job->status);
    Georef *georef = georef_open(job, &tags, 5 * what.side, 5 * what.side, "image");
    if (job_connect(job, what.side % 2 ? (Grid){job->size, 1} : (Grid){0, 0})) {
        Box block = block_of(job->topo, what.side);
        TableSpec spec = {"o'dd \"layer\"",   fields, COUNT_OF(fields),
                          SHAPE_MULTIPOLYGON, georef, .block = what.is_streamed ? NULL : &block};
        Table *table =
            table_open(job, &(mathull_output){sizeof(mathull_output), .path = path}, &spec);
        for (int y = block.top; table && y < block.bottom; y++)
            for (int x = block.left; x < block.right; x++)
                if (has_row(x, y))
                    add_row(table, x, y, what.side);
        table_close(&table);
    }
    georef_close(&georef);
    geotags_free(&tags);
    return job_end(job);
}

static void same_bytes(Team *team)
{
    static const Case cases[] = {{1, false}, {12, false}, {13, false}, {12, true}};
    for (size_t i = 0; i < COUNT_OF(cases) * COUNT_OF(names); i++) {
        const char *name = names[i % COUNT_OF(names)];
        Case what = cases[i / COUNT_OF(names)];
        harness_describe("%s, side %d", name, what.side);
        const char *together = team_path(team, name);
        const char *alone = team_path(team, name + 1);
        CHECK(write_table(team->job, together, what) == MATHULL_OK);
        if (team->rank == 0) {
            Job *job = mathull_context_create(MPI_COMM_NULL, NULL);
            CHECK(write_table(job, alone, what) == MATHULL_OK);
            mathull_context_destroy(&job);
            check_same_file(together, alone);
        }
    }
}

static bool answers(sqlite3 *db, const char *question, const char *answer)
{
    sqlite3_stmt *query = NULL;
    harness_describe("%s", question);
    sqlite3_prepare_v2(db, question, -1, &query, NULL);
    const unsigned char *got =
        sqlite3_step(query) == SQLITE_ROW ? sqlite3_column_text(query, 0) : 0;
    bool same = got && strcmp((const char *)got, answer) == 0;
    sqlite3_finalize(query);
    return same;
}

#define LAYER "\"o'dd \"\"layer\"\"\""
#define INDEX "\"rtree_o'dd \"\"layer\"\"_geom\""

/* The index has no node, one, two levels and three. */
static void geopackage(Team *team)
{
    static const int sides[] = {1, 4, 20, 70};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        const char *path = team_path(team, "file:a?b=c 'é'.GPKG");
        CHECK(write_table(team->job, path, (Case){sides[i], false}) == MATHULL_OK);
        sqlite3 *db = NULL;
        sqlite3_open(path, &db);
        CHECK(answers(db, "PRAGMA integrity_check", "ok"));
        CHECK(answers(db, "SELECT rtreecheck('rtree_o''dd \"layer\"_geom')", "ok"));
        CHECK(answers(db, "SELECT count(*) - (SELECT count(*) FROM " INDEX ") FROM " LAYER, "0"));
        if (sides[i] > 1) {
            CHECK(answers(db, "SELECT note FROM " LAYER, hostile));
            CHECK(answers(db, "SELECT big FROM " LAYER, "18446744073709551615"));
            CHECK(answers(db, "SELECT \"it's \"\"odd\"\"\" FROM " LAYER " WHERE id = 2", "0.67"));
            CHECK(answers(db,
                          "SELECT group_concat(f.id) FROM " INDEX " r JOIN " LAYER
                          " f ON fid = r.id"
                          " WHERE minx < 180.04 AND maxx > 180.04 AND maxy > -16.01",
                          "2"));
        }
        sqlite3_close(db);
    }
}

static json_t *read_features(Team *team, int side, json_t **whole)
{
    const char *path = team_path(team, "t.geojson");
    CHECK(write_table(team->job, path, (Case){side, false}) == MATHULL_OK);
    *whole = json_load_file(path, JSON_DECODE_INT_AS_REAL, NULL);
    return json_object_get(*whole, "features");
}

static void geojson(Team *team)
{
    json_t *whole;
    json_t *features = read_features(team, 1, &whole);
    CHECK(json_is_array(features) && json_array_size(features) == 0);
    json_decref(whole);

    features = read_features(team, 3, &whole);
    const char *note = "";
    json_t *cut = NULL;
    json_t *rest = NULL;
    CHECK(json_array_size(features) == 6);
    CHECK(json_unpack(features, "[{s:{s:s},s:{s:o}},{s:{s:o}}]", "properties", "note", &note,
                      "geometry", "coordinates", &cut, "geometry", "coordinates", &rest) == 0);
    CHECK(strcmp(note, hostile) == 0);
    CHECK(json_array_size(cut) == 2 && json_array_size(rest) == 2);
    double lon = 0;
    CHECK(json_unpack(rest, "[[[[f]]]]", &lon) == 0 && fabs(lon + 179.975) < 1e-9);
    json_decref(whole);
}

static void csv(Team *team)
{
    const char *path = team_path(team, "no extension");
    CHECK(write_table(team->job, path, (Case){2, false}) == MATHULL_OK);
    char *text = read_whole_file(path, NULL);
    CHECK(strcmp(text, "id,\"it's \"\"odd\"\"\",big,note\n"
                       "1,0.33,18446744073709551615,\"a \"\"b\"\", 'c');\\\n<script>\x01 Ω\"\n"
                       "2,0,18446744073709551615,\n3,0.33,18446744073709551615,\n") == 0);
    free(text);
}

static void unknown_extensions(Team *team)
{
    static const char *const pairs[][2] = {
        {"t.gpgk", "mean .gpkg?"}, {"t.json", "mean .geojson?"}, {"t.shp", ".csv, .gpkg or"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const char *path = team_path(team, pairs[i][0]);
        CHECK(write_table(team->job, path, (Case){2, false}) == MATHULL_MISUSED);
        CHECK(strstr(mathull_message(team->job), pairs[i][1]));
    }
}

/* A limit on the size of files stands in for a full disk. It is met while the rows are stored, or
 * only when the last pages go out. */
static void full_disk(Team *team)
{
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    for (size_t i = 0; i < 2 * COUNT_OF(names); i++) {
        const char *path = team_path(team, names[i / 2]);
        if (team->rank == 0)
            write_whole_file(path, "old", 3);
        team_barrier(team); /* threads share the limit */
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){2000, usual.rlim_max});
        mathull_code code = write_table(team->job, path, (Case){i % 2 ? 110 : 12, false});
        setrlimit(RLIMIT_FSIZE, &usual);
        harness_describe("%s", mathull_message(team->job));
        CHECK(code == MATHULL_FAILED && strstr(mathull_message(team->job), names[i / 2]));
        CHECK(strstr(mathull_message(team->job), "cannot write: File too large"));
        char *text = read_whole_file(path, NULL);
        CHECK(text && strcmp(text, "old") == 0);
        free(text);
    }
}

static mathull_code write_every_format(Team *team)
{
    mathull_code code = MATHULL_OK;
    for (size_t i = 0; i < COUNT_OF(names) && code == MATHULL_OK; i++)
        code = write_table(team->job, team_path(team, names[i]), (Case){2, false});
    return code;
}

static void no_memory(Team *team)
{
    if (team->size == 1 || (team->size == 4 && team->options.network == MATHULL_MESH))
        check_allocation_failures(team, write_every_format);
}

static void test_same_bytes_from_any_team(void)
{
    for_some_teams(same_bytes);
}

static void test_formats(void)
{
    for_one_rank(geopackage);
    for_one_rank(geojson);
    for_one_rank(csv);
    for_one_rank(unknown_extensions);
}

static void test_failures(void)
{
    for_one_rank(full_disk);
    for_some_teams(no_memory);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(test_same_bytes_from_any_team), TEST(test_formats),
                                 TEST(test_failures)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
