/* The walk over two rows, and the union-find, beside their definitions. */
#include "base/key_sets.h"
#include "runs/run_pairs.h"
#include "support/harness.h"

enum { MOST_RUNS = 12, KEYS = 40 };

static RunSeries random_row(Run *runs, uint64_t *seed)
{
    size_t count = (size_t)random_between(seed, 0, MOST_RUNS);
    for (int32_t i = 0, at = 0; i < (int32_t)count; at = runs[i++].end) {
        runs[i].start = at + (int32_t)random_between(seed, 0, 2);
        runs[i].end = runs[i].start + (int32_t)random_between(seed, 1, 5);
    }
    return run_series(runs, count);
}

static void every_pair_within_reach_comes_in_order(void)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 5000; trial++) {
        harness_describe("trial %d", trial);
        Run a[MOST_RUNS];
        Run b[MOST_RUNS];
        RunSeries rows[] = {random_row(a, &seed), random_row(b, &seed)};
        RunPairs pair = run_pairs(rows[0], rows[1], trial % 2);
        for (size_t i = 0; i < rows[0].count; i++)
            for (size_t k = 0; k < rows[1].count; k++) {
                Run both = {MAX(a[i].start, b[k].start), MIN(a[i].end, b[k].end)};
                if (both.start < both.end + trial % 2)
                    CHECK(run_pairs_next(&pair) && pair.a == i && pair.b == k &&
                          pair.overlap.start == both.start && pair.overlap.end == both.end);
            }
        CHECK(!run_pairs_next(&pair));
    }
}

static void a_set_is_named_by_its_least_key(void)
{
    uint64_t seed = 2;
    Status status = {0};
    KeySets sets = {0};
    uint64_t least[KEYS];
    for (uint64_t key = 0; key < KEYS; key++)
        least[key] = key;
    for (int step = 0; step < 2 * KEYS; step++) {
        uint64_t a = random_next(&seed) % KEYS;
        uint64_t b = random_next(&seed) % KEYS;
        uint64_t kept = MIN(least[a], least[b]);
        uint64_t gone = MAX(least[a], least[b]);
        key_sets_join(&sets, a << 40, b << 40, &status);
        for (uint64_t key = 0; key < KEYS; key++) {
            least[key] = least[key] == gone ? kept : least[key];
            CHECK(key_sets_find(&sets, key << 40) == least[key] << 40);
        }
    }
    key_sets_free(&sets);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(every_pair_within_reach_comes_in_order),
                                 TEST(a_set_is_named_by_its_least_key)};
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
