#include "metrics/series.h"
#include "support/harness.h"

#include <math.h>

enum { COUNT = 1000 };

/* The squares of numbers near the bound overflow 128 bits, and all but their last digits cancel. */
static void a_variance_does_not_depend_on_the_mean(void)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        int64_t middle = random_between(&seed, -(INT64_C(1) << 61), INT64_C(1) << 61);
        int64_t reach = trial % 10 ? random_between(&seed, 1, 1000) : 0;
        SeriesSums halves[2] = {0};
        int64_t sum = 0;
        int64_t squares = 0;
        for (int i = 0; i < COUNT; i++) {
            int64_t step = random_between(&seed, -reach, reach);
            series_add(&halves[i % 2], middle + step);
            sum += step;
            squares += step * step;
        }
        series_join(&halves[0], &halves[1]);
        double plain = (double)(COUNT * squares - sum * sum) / COUNT / COUNT;
        CHECK(fabs(series_variance(&halves[0], COUNT) - plain) <= 1e-12 * plain);
    }
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(a_variance_does_not_depend_on_the_mean)};
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
