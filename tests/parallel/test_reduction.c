/* Reducing a function against plain loops, and the measures that are built on it. */
#include "support/plain_hull.h"
#include "topo/function_reduction.h"

#include <mathull/hull.h>

#include <math.h>

typedef struct {
    int64_t number;
    uint64_t secret;
} SecretItem;

static SecretItem item_of(int64_t number)
{
    return (SecretItem){number, hash_mix((uint64_t)number + 1)};
}

/* A sum of these shows any triple that is missed, repeated or in another order. */
static int64_t term(SecretItem a, SecretItem b, uint64_t third_secret)
{
    return (int64_t)(hash_mix(a.secret + 3 * b.secret + 7 * third_secret) >> 24);
}

static void add_terms(void *value, const void *a, const void *b, const void *cs, size_t count,
                      void *is_of_triples)
{
    const SecretItem *thirds = *(const bool *)is_of_triples ? cs : NULL;
    for (size_t i = 0; i < (*(const bool *)is_of_triples ? count : 1); i++)
        *(int64_t *)value +=
            term(*(const SecretItem *)a, *(const SecretItem *)b, thirds ? thirds[i].secret : 0);
}

static void check_values(const ItemLevel *level, bool is_of_triples)
{
    Buffer values = {0};
    topo_reduce_function(level,
                         &(ReducedFunction){sizeof(int64_t), is_of_triples, add_terms,
                                            topo_add_int64, &is_of_triples},
                         &values);
    size_t count = level->items.count / sizeof(SecretItem);
    CHECK(values.count == count * sizeof(int64_t));
    for (size_t i = 0; i < values.count / sizeof(int64_t); i++) {
        SecretItem a = ((const SecretItem *)level->items.items)[i];
        int64_t sum = 0;
        for (int64_t b = 0; b < level->total; b++)
            for (int64_t c = 0; c < (is_of_triples ? level->total : 1); c++)
                sum += term(a, item_of(b), is_of_triples ? item_of(c).secret : 0);
        CHECK(((const int64_t *)values.items)[i] == sum);
    }
    array_free(&values);
}

/* The items start on any ranks, the apex among them. */
static void reduce_on(Team *team)
{
    enum { MOST_ITEMS = 40 };
    job_begin(team->job, "test");
    CHECK(job_connect(team->job, team->size % 4 ? (Grid){0, 0} : (Grid){team->size, 1}));
    for (int trial = 0; trial < 3; trial++) {
        int64_t total = random_between(&team->seed, 1, trial ? MOST_ITEMS / trial / trial : 3);
        harness_describe("%d items", (int)total);
        SecretItem own[MOST_ITEMS];
        size_t count = 0;
        for (int64_t number = 0; number < total; number++)
            if (random_between(&team->seed, 0, team->size - 1) == team->rank)
                own[count++] = item_of(number);
        ItemLevel level = topo_write_to_level(team->job->topo, own, count, sizeof *own, total);
        CHECK(team_sum(team, (int64_t)(level.items.count / sizeof *own)) == total);
        check_values(&level, false);
        check_values(&level, true);
        array_free(&level.items);
    }
    CHECK(job_end(team->job) == MATHULL_OK);
}

static void every_pair_and_triple_counts_once(void)
{
    for_every_team(reduce_on);
}

enum { MEASURES = 10, RADIUS_COLUMN = 9 };

static void note_measures(void *numbers, const mathull_cell *cells, size_t count)
{
    for (size_t i = 1; i < count && i < MEASURES; i++)
        ((double *)numbers)[i] = cells[i].as.real;
}

static mathull_code measure(Team *team, const Cloud *cloud, mathull_measure_by way,
                            mathull_hull_method method, double numbers[MEASURES])
{
    static _Thread_local Cloud share;
    cloud_share(cloud, team, &share);
    mathull_points points = {sizeof points, .coordinates = (const int64_t *)share.points,
                             .count = share.count};
    mathull_hull_options options = {sizeof options, method, .form = MATHULL_HULL_AS_POLYGON,
                                    .norm = 3, .measure_by = way};
    mathull_output output = {sizeof output, .on_row = note_measures, .user = numbers};
    return mathull_hull_of_points(team->job, &points, &options, &output, NULL);
}

/* The circle through all three has a radius of 80.3. */
static const Cloud obtuse = {3, {{200, 100}, {240, 150}, {200, 250}}};

static void measures_on(Team *team)
{
    static _Thread_local Cloud cloud;
    double reduced[MEASURES] = {0};
    double owned[MEASURES] = {0};
    CHECK(measure(team, &obtuse, MATHULL_MEASURE_BY_REDUCTION, MATHULL_HULL_MERGE, reduced) ==
          MATHULL_OK);
    CHECK(team_max(team, llround(1000 * reduced[RADIUS_COLUMN])) == 75000);
    for (int trial = 0; trial < (team->size == 1 ? 10 : 1) * CLOUD_KINDS; trial++) {
        harness_describe("trial %d", trial);
        random_cloud(&cloud, trial % CLOUD_KINDS, 40, &team->seed);
        mathull_hull_method method = trial % 2 ? MATHULL_HULL_SLOPE_SEARCH : MATHULL_HULL_MERGE;
        CHECK(measure(team, &cloud, MATHULL_MEASURE_BY_REDUCTION, method, reduced) == MATHULL_OK);
        CHECK(measure(team, &cloud, MATHULL_MEASURE_BY_OWNER, method, owned) == MATHULL_OK);
        for (int i = 1; i < MEASURES && cloud.count; i++)
            CHECK(reduced[i] == owned[i]);
    }
}

static void measures_are_the_owners(void)
{
    for_some_teams(measures_on);
}

static mathull_code attempt(Team *team)
{
    return measure(team, &obtuse, MATHULL_MEASURE_BY_REDUCTION, MATHULL_HULL_SLOPE_SEARCH,
                   (double[MEASURES]){0});
}

static void starve(Team *team)
{
    if (team->options.dedicated_levels)
        check_allocation_failures(team, attempt);
}

static void every_allocation_may_fail(void)
{
    for_some_teams(starve);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(every_pair_and_triple_counts_once),
                                 TEST(measures_are_the_owners), TEST(every_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
