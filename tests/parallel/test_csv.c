/* Wherever the ranks' shares of a CSV file start, they get every row once and in order. */
#include "blocks/block_order.h"
#include "points_csv/read_csv.h"
#include "support/harness.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

static const CsvForm form = {.names = {"x", "y"}};
static const CsvRequest request = {&form, 1, 1, NULL};

typedef struct {
    int rows, bad_row; /* the latter may be -1 */
    bool wide, piped;
} Recipe;

/* Row i is (i, -i.5), amid notes that look like rows. Returns the line of the bad row. */
static int write_file(Team *team, const char *path, Recipe recipe)
{
    static const struct {
        const char *text;
        int lines;
    } notes[] = {{"", 0},         {"5\" nail", 0},          {"\"\n7,8,9\n\"", 2},
                 {"\"\"\"\"", 0}, {" \"a,\"\"\r\n1,\"", 1}, {"\",\"", 0}};
    static const char *const breaks[] = {"\n", "\r\n", "\r", "\r\n\r\n"};
    Status status = {0};
    Buffer text = {0};
    int line = 3;
    int bad_line = 0;
    buffer_append_text(&text, "A title\nx,y,note\n", &status);
    for (int i = 0; i < recipe.rows; i++) {
        int64_t note = random_between(&team->seed, 0, COUNT_OF(notes) - 1);
        int64_t end = random_between(&team->seed, 0, COUNT_OF(breaks) - 1);
        bool is_bad = recipe.bad_row >= 0 && i >= recipe.bad_row;
        buffer_printf(&text, &status, "%d%s,-%d.5,%s%s", i, is_bad ? "?" : "", i, notes[note].text,
                      breaks[end]);
        bad_line = i == recipe.bad_row ? line : bad_line;
        line += notes[note].lines + 1 + (end == 3);
    }
    size_t unit = recipe.wide ? 2 : 1;
    uint8_t *bytes = memory_new(text.count, unit, &status);
    for (size_t i = 0; i < text.count; i++)
        bytes[i * unit] = text.items[i];
    if (team->rank == 0)
        write_whole_file(path, bytes, text.count * unit);
    team_barrier(team);
    free(bytes);
    array_free(&text);
    return bad_line;
}

static void check_rows(Job *job, const CsvRows *rows, int total)
{
    int64_t first = (int64_t)rows->count;
    int64_t sum = first;
    block_order_scan(job->topo, &first, sizeof first, topo_add_int64);
    if (!topo_sum(job->topo, &sum, 1))
        return;
    CHECK(sum == total && rows->total == total && rows->decimals == (total > 0));
    CHECK(total < 1000 || job->topo->block == TOPO_NONE || rows->count > 0);
    bool same = true;
    for (size_t i = 0; i < rows->count; i++)
        same &= rows->values[2 * i] == (first + (int64_t)i) * 10 &&
                rows->values[2 * i + 1] == -rows->values[2 * i] - 5;
    CHECK(same);
}

static mathull_code read_file(Team *team, const char *path, int total)
{
    CsvRows rows = {0};
    job_begin(team->job, "test");
    if (job_connect(team->job, (Grid){0}) && csv_read(team->job, path, &request, &rows))
        check_rows(team->job, &rows, total);
    free(rows.values);
    return job_end(team->job);
}

static void try_recipe(Team *team, Recipe recipe)
{
    harness_describe("%d rows, bad row %d, wide %d, piped %d", recipe.rows, recipe.bad_row,
                     recipe.wide, recipe.piped);
    const char *path = team_path(team, "in.csv");
    char expected[32];
    snprintf(expected, sizeof expected, ": line %d: x ", write_file(team, path, recipe));
    int file = open(path, O_RDONLY);
    char descriptor[32];
    snprintf(descriptor, sizeof descriptor, "/dev/fd/%d", file);
    mathull_code code = read_file(team, recipe.piped ? descriptor : path, recipe.rows);
    close(file);
    CHECK(code == (recipe.bad_row < 0 ? MATHULL_OK : MATHULL_FAILED));
    CHECK(recipe.bad_row < 0 || strstr(mathull_message(team->job), expected));
}

static void read_small_files(Team *team)
{
    int rows = (int)random_between(&team->seed, 1, 40);
    try_recipe(team, (Recipe){rows, -1, team->size % 2, false});
    try_recipe(team, (Recipe){rows, rows / 2, false, false});
}

static void read_special_files(Team *team)
{
    try_recipe(team, (Recipe){0, -1, false, false});
    try_recipe(team, (Recipe){1000, -1, false, true});
    try_recipe(team, (Recipe){1000, 900, true, true});
    if (team->size <= 4 && team->options.network == MATHULL_MESH) /* several windows each */
        try_recipe(team, (Recipe){100000, -1, team->size > 1, false});
}

static mathull_code attempt(Team *team)
{
    return read_file(team, team_path(team, "in.csv"), 30);
}

static void fail_allocations(Team *team)
{
    if (team->size > 5)
        return;
    write_file(team, team_path(team, "in.csv"), (Recipe){30, -1, false, false});
    check_allocation_failures(team, attempt);
}

static void shares_start_anywhere(void)
{
    for_every_team(read_small_files);
}

static void empty_piped_and_long_files(void)
{
    for_some_teams(read_special_files);
}

static void allocations_may_fail(void)
{
    for_some_teams(fail_allocations);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(shares_start_anywhere), TEST(empty_piped_and_long_files),
                                 TEST(allocations_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
