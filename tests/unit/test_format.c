/* Numbers as text, against printf and strtod. */
#include "base/format.h"
#include "support/harness.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static void check_integer(uint64_t bits)
{
    char ours[FORMAT_ROOM];
    char theirs[FORMAT_ROOM];
    *format_unsigned(ours, bits) = '\0';
    snprintf(theirs, sizeof theirs, "%" PRIu64, bits);
    CHECK(strcmp(ours, theirs) == 0);
    *format_integer(ours, (int64_t)bits) = '\0';
    snprintf(theirs, sizeof theirs, "%" PRId64, (int64_t)bits);
    CHECK(strcmp(ours, theirs) == 0);
}

static void integers_of_every_length(void)
{
    uint64_t power = 1;
    for (int digits = 0; digits < 20; digits++, power *= 10)
        for (uint64_t near = power - 1; near != power + 2; near++) {
            check_integer(near);
            check_integer(-near);
        }
    check_integer(UINT64_C(1) << 63);
    for (uint64_t i = 0; i < 20000; i++)
        check_integer(hash_mix(i) >> i % 64);
}

/* Quotients of small integers, as centroids are, often lie on a tie. */
static void reals_are_near_and_read_back_as_other_formats_store_them(void)
{
    uint64_t seed = 1;
    for (int i = 0; i < 200000; i++) {
        int decimals = i % 2 ? 3 : (int)random_between(&seed, 0, 10);
        double value = (double)random_between(&seed, -1000000, decimals > 6 ? 1000000 : 100000000) /
                       (double)(80 * random_between(&seed, 1, 25));
        char text[FORMAT_ROOM];
        char *end = format_real(text, value, decimals);
        *end = '\0';
        CHECK(strtod(text, NULL) == real_as_shown(value, decimals));
        CHECK(fabs(strtod(text, NULL) - value) <= 0.52 * pow(10, -decimals));
        CHECK(strcmp(text, "-0") != 0 && (!strchr(text, '.') || !strchr("0.", end[-1])));
    }
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(integers_of_every_length),
                                 TEST(reals_are_near_and_read_back_as_other_formats_store_them)};
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
