/* The program's progress, on a clock of the test's own. */
#include "support/harness.h"

#include "cli/progress.c" /* NOLINT(bugprone-suspicious-include): it is no part of the library */

static bool says(const Progress *progress, const char *text)
{
    return strcmp(progress_time_left(progress).text, text) == 0;
}

static void lines_come_soon_and_then_ever_more_rarely(void)
{
    static const int expected[] = {2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 1624, 2224, 2824};
    Progress progress = {0};
    size_t lines = 0;
    for (int second = 0; second < 3000; second++) {
        progress_note(&progress, "scan", second / 3000.0, second);
        if (progress_take_line(&progress))
            CHECK(lines < COUNT_OF(expected) && expected[lines++] == second);
    }
    CHECK(lines == COUNT_OF(expected));
}

static void time_left_follows_the_pace_of_the_phase(void)
{
    Progress progress = {0};
    progress_note(&progress, "scan", 0, 5);
    CHECK(says(&progress, "") && !progress_take_line(&progress));
    progress_note(&progress, "scan", 0.001, 14);
    CHECK(says(&progress, "about 2.5 h left"));
    progress_note(&progress, "scan", 0.1, 25);
    CHECK(says(&progress, "about 3 min left"));
    progress_note(&progress, "measure", 0.2, 100);
    progress_note(&progress, "measure", 0.4, 104);
    CHECK(says(&progress, "about 12 s left"));
    progress_note(&progress, "measure", 0, 200); /* a second pass */
    progress_note(&progress, "measure", 0.5, 203);
    CHECK(says(&progress, "about 3 s left"));
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(lines_come_soon_and_then_ever_more_rarely),
                                 TEST(time_left_follows_the_pace_of_the_phase)};
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
