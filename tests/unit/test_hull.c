/* The parts of src/hull that need no second rank. */
#include "hull/edit_line.h"
#include "hull/methods.h"
#include "hull/prefilter.h"
#include "support/plain_hull.h"

#include <math.h>

static void bank_counts_are_those_of_the_corrected_table(void)
{
    CHECK(slope_banks_for_side(128) == 24937);
    CHECK(slope_banks_for_side(256) == 101341);
    CHECK(slope_banks_for_side(512) == 408564);
    CHECK(slope_banks_for_side(1024) == 1640671);
}

/* Lin and Lin, equation 3, over every two edges of a top path that fit on the board. */
static double least_turn(int side)
{
    double least = M_PI;
    for (int ax = 1; ax < side; ax++)
        for (int bx = 1; ax + bx < side; bx++)
            for (int ay = 0; ay < side; ay++)
                for (int by = 0; ay + by < side; by++)
                    if (ay * bx > ax * by)
                        least = fmin(least, atan2(ay * bx - ax * by, ax * bx + ay * by));
    return least;
}

static void bank_counts_follow_from_the_least_turn(void)
{
    for (int side = 3; side <= 40; side++) {
        harness_describe("side %d", side);
        int64_t needed = (int64_t)(M_PI / least_turn(side));
        CHECK(side % 2 || side < 8 ? slope_banks_for_side(side) >= needed
                                   : slope_banks_for_side(side) == needed);
    }
}

static void note_corner(void *count, const mathull_cell *cells, size_t cell_count)
{
    (void)cells, (void)cell_count;
    ++*(int *)count;
}

/* The middle point is a corner for only the narrowest range of slopes that its board allows. */
static void flattest_corners(Team *team)
{
    for (int64_t m = 2; m < POINT_LIMIT / 2; m += m / 3 + 1)
        for (int method = MATHULL_HULL_SLOPE_SEARCH; method <= MATHULL_HULL_SLOPE_BANKS; method++) {
            harness_describe("m = %lld, method %d", (long long)m, method);
            int64_t coordinates[] = {0, 0, m, m - 1, 2 * m + 1, 2 * m - 1};
            int corners = 0;
            mathull_points points = {sizeof points, .coordinates = coordinates, .count = 3};
            mathull_hull_options options = {sizeof options, .method = method};
            mathull_output output = {sizeof output, .on_row = note_corner, .user = &corners};
            mathull_hull_of_points(team->job, &points, &options, &output, NULL);
            CHECK(corners == 3);
        }
}

static void slopes_are_fine_enough(void)
{
    for_one_rank(flattest_corners);
}

static void the_sieve_drops_most_points_but_no_corner(void)
{
    static Cloud cloud, sieved, hulls[2];
    uint64_t seed = 1;
    for (cloud.count = 0; cloud.count < CLOUD_ROOM; cloud.count++)
        cloud.points[cloud.count] =
            (Point){random_between(&seed, -9999, 9999), random_between(&seed, -9999, 9999)};
    PointArray kept = {0};
    Status status = {0};
    CHECK(prefilter_points((const int64_t *)cloud.points, cloud.count, &kept, &status));
    CHECK(kept.count < cloud.count / 20);
    for (sieved.count = 0; sieved.count < kept.count; sieved.count++)
        sieved.points[sieved.count] = kept.items[sieved.count];
    plain_hull(&cloud, &hulls[0]);
    plain_hull(&sieved, &hulls[1]);
    CHECK(cloud_equal(&hulls[0], &hulls[1]));
    array_free(&kept);
}

static void lines_are_read_as_people_type_them(void)
{
    static const char *const inserts[] = {"insert -1.5 20", "\xef\xbb\xbf INSERT\t-1.50  2e1\r",
                                          "insert -15e-1 +20. # why"};
    EditLine request;
    Status refusal = {0};
    for (size_t i = 0; i < COUNT_OF(inserts); i++) {
        CHECK(edit_line_parse(inserts[i], strlen(inserts[i]), &request, &refusal));
        CHECK(request.verb == VERB_INSERT);
        CHECK(decimal_scale(request.x, 1) == -15 && decimal_scale(request.y, 1) == 200);
    }
    CHECK(edit_line_parse(" # report", 9, &request, &refusal) && request.verb == VERB_NONE);
}

static void bad_lines_say_why(void)
{
    static const char *const cases[][2] = {
        {"insertt 1 2", "'insertt' is none of"}, {"in 1 2", "'in' is none of"},
        {"delete 1", "takes two numbers"},       {"inside 1 2 3", "takes two numbers"},
        {"report 1", "nothing may follow"},      {"insert 1,5 2", "has a comma"},
        {"insert 1 nan", "'nan' is not a"},      {"insert 1 1.00000000000000000001", "digits"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        EditLine request;
        Status refusal = {0};
        CHECK(!edit_line_parse(cases[i][0], strlen(cases[i][0]), &request, &refusal));
        harness_describe("%s", refusal.message);
        CHECK(strstr(refusal.message, cases[i][1]) != NULL);
    }
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(bank_counts_are_those_of_the_corrected_table),
                                 TEST(bank_counts_follow_from_the_least_turn),
                                 TEST(slopes_are_fine_enough),
                                 TEST(the_sieve_drops_most_points_but_no_corner),
                                 TEST(lines_are_read_as_people_type_them),
                                 TEST(bad_lines_say_why)};
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
