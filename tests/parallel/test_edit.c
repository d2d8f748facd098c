/* The editor against a list of points whose hull is found anew after every change. */
#include "support/plain_hull.h"

#include <mathull/edit.h>

#include <errno.h>
#include <stdio.h>

static _Thread_local Cloud cloud, share, expected;

static bool remove_all(Point point)
{
    size_t kept = 0;
    for (size_t i = 0; i < cloud.count; i++)
        if (!point_equal(cloud.points[i], point))
            cloud.points[kept++] = cloud.points[i];
    bool was_there = kept < cloud.count;
    cloud.count = kept;
    return was_there;
}

static bool reports_expected(mathull_editor *editor)
{
    mathull_points corners = {.size = sizeof corners};
    return mathull_editor_report(editor, &corners) == MATHULL_OK &&
           corners.count == expected.count &&
           (!corners.count ||
            memcmp(corners.coordinates, expected.points, corners.count * sizeof(Point)) == 0);
}

static Point pick(const Cloud *points, int kind, uint64_t *seed)
{
    return points->count ? points->points[random_next(seed) % points->count]
                         : random_point(kind, seed);
}

/* One reduction and its broadcast, but three of each for deleting a corner. */
static void edit_at_random(Team *team, mathull_editor *editor, int kind, uint64_t *seed)
{
    const Topology *topo = team->job->topo;
    Counters *counters = &team->job->counters;
    *counters = (Counters){.rounds = team_max(team, counters->rounds)};
    int64_t start = counters->rounds;
    int choice = (int)random_between(seed, 0, 9);
    Point point = choice % 3 == 0 ? pick(&expected, kind, seed)
                  : choice == 5   ? pick(&cloud, kind, seed)
                                  : random_point(kind, seed);
    mathull_point given = {point.x, point.y, 0};
    bool is_corner_deleted = false;
    if (choice < 3) {
        cloud.points[cloud.count++] = point;
        CHECK(mathull_editor_insert(editor, given) == MATHULL_OK);
    } else if (choice < 7) {
        for (size_t i = 0; i < expected.count; i++)
            is_corner_deleted |= point_equal(expected.points[i], point);
        CHECK(mathull_editor_delete(editor, given) ==
              (remove_all(point) ? MATHULL_OK : MATHULL_MISUSED));
    } else {
        bool inside = false;
        CHECK(mathull_editor_inside(editor, given, &inside) == MATHULL_OK);
        CHECK(inside == plain_contains(&expected, point));
    }
    int64_t trips = is_corner_deleted ? 3 : 1;
    CHECK(counters->rounds - start <= 2 * trips * tree_depth(topo));
    CHECK(counters->messages == trips * (topo->child_count + (topo->parent != TOPO_NONE)));
    CHECK(is_corner_deleted || counters->largest_message <= 48);
    plain_hull(&cloud, &expected);
}

static mathull_code open_on_cloud(Team *team, mathull_editor **editor)
{
    cloud_share(&cloud, team, &share);
    mathull_points points = {sizeof points, .coordinates = (const int64_t *)share.points,
                             .count = share.count};
    return mathull_editor_open(team->job, &points, editor);
}

static void random_sessions(Team *team)
{
    uint64_t seed = team->seed;
    for (int trial = 0; trial < (team->size == 1 ? 54 : team->size < 8 ? 3 : 1); trial++) {
        int kind = (trial + team->size + 3 * (int)team->options.network) % CLOUD_KINDS;
        random_cloud(&cloud, kind, trial % 2 ? 8 : 300, &seed);
        plain_hull(&cloud, &expected);
        mathull_editor *editor = NULL;
        CHECK(open_on_cloud(team, &editor) == MATHULL_OK);
        for (int step = 0; step < (team->size == 1 ? 150 : 25); step++) {
            harness_describe("trial %d, kind %d, step %d", trial, kind, step);
            edit_at_random(team, editor, kind, &seed);
            CHECK((team->size > 1 && step % 5 < 4) || reports_expected(editor));
        }
        CHECK(mathull_editor_close(&editor) == MATHULL_OK && !editor);
    }
}

static void edits_match_the_definition(void)
{
    for_every_team(random_sessions);
}

static void grow_and_peel(Team *team)
{
    uint64_t seed = team->seed;
    mathull_editor *editor = NULL;
    CHECK(mathull_editor_open(team->job, NULL, &editor) == MATHULL_OK);
    for (cloud.count = 0; cloud.count < 1000; cloud.count++) {
        Point point = cloud.points[cloud.count] = random_point(0, &seed);
        CHECK(mathull_editor_insert(editor, (mathull_point){point.x, point.y, 0}) == MATHULL_OK);
    }
    for (plain_hull(&cloud, &expected); CHECK(reports_expected(editor)) && cloud.count;) {
        Point corner = pick(&expected, 0, &seed);
        CHECK(mathull_editor_delete(editor, (mathull_point){corner.x, corner.y, 0}) == MATHULL_OK);
        remove_all(corner);
        plain_hull(&cloud, &expected);
    }
    CHECK(mathull_editor_close(&editor) == MATHULL_OK);
}

static void inner_points_come_back(void)
{
    for_one_rank(grow_and_peel);
}

typedef struct {
    const char *rest;
    char heard[512];
} Script;

static int64_t next_line(void *user, char *line, size_t room)
{
    Script *script = user;
    size_t length = strcspn(script->rest, "\n");
    if (!*script->rest)
        return -1;
    memcpy(line, script->rest, MIN(length, room));
    script->rest += length + 1;
    return (int64_t)MIN(length, room);
}

static bool hear_answer(void *user, const char *text)
{
    char *heard = ((Script *)user)->heard;
    sprintf(heard + strlen(heard), "[%s]", text);
    return true;
}

static void hear_refusal(void *user, int64_t line, const char *reason)
{
    char *heard = ((Script *)user)->heard;
    sprintf(heard + strlen(heard), "(%d%s)", (int)line, strstr(reason, "digits") ? " digits" : "");
}

static mathull_code play(Team *team, Script *script, mathull_edit_summary *summary)
{
    mathull_dialogue dialogue = {sizeof dialogue, next_line, hear_answer, hear_refusal, script};
    mathull_editor *editor = NULL;
    mathull_code code = open_on_cloud(team, &editor);
    if (code != MATHULL_OK)
        return code;
    code = mathull_editor_serve(editor, &dialogue, summary);
    CHECK(mathull_editor_close(&editor) == code);
    return code;
}

static void check_script(Team *team, const char *lines, const char *heard, int64_t refusals)
{
    Script script = {.rest = lines};
    mathull_edit_summary summary = {.size = sizeof summary};
    cloud.count = 0;
    CHECK(play(team, &script, &summary) == MATHULL_OK && summary.refusals == refusals);
    harness_describe("heard %s", script.heard);
    CHECK(strcmp(script.heard, team->rank == 0 ? heard : "") == 0);
}

static void scripts(Team *team)
{
    /* The paper's triangle of largest area would lose (2, 8). */
    check_script(team,
                 "insert 0 0\ninsert 1 8\ninsert 2 8\ninsert 4 3\ninsert 8 0\ninsert 6 6\nreport\n",
                 "[8 0;6 6;2 8;1 8;0 0]", 0);
    check_script(team, "report\ninside 0 0\n\nfrob\ninsert 1 2\ndelete 2 1\ndelete 1 2.5\nreport\n",
                 "[][0](4)(6)(7)[1 2]", 3);
    /* The lattice grows finer, and coarser again once the fine point is gone. */
    check_script(team,
                 "insert -3 0\ninsert 1e-12 0.5\ninsert 1e9 0\ninside -1.5 0.25\nreport\n"
                 "delete 0.000000000001 .50\ninsert 1e9 0\ninside 0.001 0\nreport\n",
                 "(3 digits)[0][0.000000000001 0.5;-3 0][1][1000000000 0;-3 0]", 1);
}

static void lines_are_answered(void)
{
    for_some_teams(scripts);
}

static bool refuse_answer(void *user, const char *text)
{
    (void)user, (void)text;
    errno = EPIPE;
    return false;
}

static void deaf_listener(Team *team)
{
    Script script = {.rest = "inside 1 1\nreport\n"};
    mathull_dialogue dialogue = {sizeof dialogue, next_line, refuse_answer, NULL, &script};
    mathull_editor *editor = NULL;
    CHECK(mathull_editor_open(team->job, NULL, &editor) == MATHULL_OK);
    CHECK(mathull_editor_serve(editor, NULL, NULL) == MATHULL_MISUSED);
    CHECK(mathull_editor_serve(editor, &dialogue, NULL) == MATHULL_FAILED);
    CHECK(mathull_editor_insert(editor, (mathull_point){0}) == MATHULL_FAILED);
    CHECK(mathull_editor_close(&editor) == MATHULL_FAILED);
    CHECK(strstr(mathull_message(team->job), "answer to line 1") != NULL);
}

static void a_lost_answer_ends_every_rank(void)
{
    for_some_teams(deaf_listener);
}

static mathull_code attempt_script(Team *team)
{
    Script script = {.rest = "insert 90 90\nreport\ninsert 0.5 0\ndelete 90 90\ninside 1 1\n"};
    return play(team, &script, NULL);
}

static mathull_code attempt_calls(Team *team)
{
    mathull_editor *editor = NULL;
    mathull_code code = mathull_editor_open(team->job, NULL, &editor);
    for (int i = 0; i < (team->size == 1 ? 70 : 3) && code == MATHULL_OK; i++)
        code = mathull_editor_insert(editor, (mathull_point){i % 8, i / 8, 0});
    if (code == MATHULL_OK)
        code = mathull_editor_report(editor, NULL);
    mathull_editor_close(&editor);
    return code;
}

static void starve(Team *team)
{
    if (team->size > 5)
        return;
    uint64_t seed = team->seed;
    for (cloud.count = 0; cloud.count < 12; cloud.count++)
        cloud.points[cloud.count] = random_point(0, &seed);
    check_allocation_failures(team, attempt_script);
    check_allocation_failures(team, attempt_calls);
}

static void every_allocation_may_fail(void)
{
    for_some_teams(starve);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(edits_match_the_definition), TEST(inner_points_come_back),
                                 TEST(lines_are_answered), TEST(a_lost_answer_ends_every_rank),
                                 TEST(every_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
