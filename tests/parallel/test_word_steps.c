/* The report's word steps against clocks that travel inside the messages. */
#include "support/harness.h"
#include "topo/event_log.h"

#include <jansson.h>

enum { PHASES = 2, JOB_CLOCK = PHASES, CLOCKS };
static const char *const phase_names[PHASES] = {"even", "odd"};

typedef struct {
    Topology *topo;
    int phase;
    int64_t now[CLOCKS], free_at[TOPO_MOST_LINKS][CLOCKS];
    Buffer out, in;
} Clocks;

static int link_number(const Topology *topo, int rank)
{
    for (int i = 0; i < topo->link_count; i++)
        if (topo->links[i].rank == rank)
            return i;
    return TOPO_NONE;
}

/* A message starts with its arrival in the job and in the phase. */
static void exchange(Clocks *clocks, int to, size_t size, int from)
{
    int which[2] = {JOB_CLOCK, clocks->phase};
    int64_t arrivals[2] = {0};
    for (int i = 0; i < 2 && to != TOPO_NONE; i++) {
        int64_t *free_at = &clocks->free_at[link_number(clocks->topo, to)][which[i]];
        arrivals[i] = *free_at = MAX(*free_at, clocks->now[which[i]]) + divide_up((int64_t)size, 8);
    }
    memcpy(clocks->out.items, arrivals, sizeof arrivals);
    clocks->in.count = 0;
    topo_swap(clocks->topo, to, clocks->out.items, size, from, &clocks->in);
    for (int i = 0; i < 2 && from != TOPO_NONE; i++)
        clocks->now[which[i]] = MAX(clocks->now[which[i]], ((int64_t *)clocks->in.items)[i]);
}

/* All ranks draw the same pair. It sends one way or both, if it is linked. */
static void random_exchange(Clocks *clocks, int64_t longest, uint64_t *seed)
{
    const Topology *topo = clocks->topo;
    int first = (int)random_between(seed, 0, topo->size - 1);
    int second = (int)random_between(seed, 0, topo->size - 1);
    int64_t sizes[2] = {random_between(seed, 16, longest), random_between(seed, 16, longest)};
    bool both_ways = random_next(seed) % 2;
    if (topo->rank == first && link_number(topo, second) != TOPO_NONE)
        exchange(clocks, second, (size_t)sizes[0], both_ways ? second : TOPO_NONE);
    else if (topo->rank == second && link_number(topo, first) != TOPO_NONE)
        exchange(clocks, both_ways ? first : TOPO_NONE, (size_t)sizes[1], first);
}

static int64_t reported(const Team *team, int clock)
{
    json_t *report = json_load_file(team->job->options.report_path, 0, NULL);
    const json_t *part = clock == JOB_CLOCK
                             ? report
                             : json_array_get(json_object_get(report, "phases"), 1 + (size_t)clock);
    const json_t *steps = json_object_get(part, "word_steps");
    int64_t value = json_is_integer(steps) ? json_integer_value(steps) : -1;
    json_decref(report);
    return value;
}

/* The blocks are dealt backwards, so that the topology numbers the ranks otherwise. */
static void begin(Team *team)
{
    Grid grid = team->options.dedicated_levels ? (Grid){2, 2}
                : team->size % 2               ? (Grid){1, team->size}
                                               : (Grid){2, team->size / 2};
    int block = team->size - 1 - team->rank;
    team->job->options.report_path = team_path(team, "report.json");
    job_begin(team->job, "test");
    CHECK(job_connect_at(team->job, grid, block < grid.rows * grid.cols ? block : TOPO_NONE));
}

static void random_traffic(Team *team)
{
    begin(team);
    Clocks clocks = {.topo = team->job->topo};
    uint64_t seed = team->seed;
    array_reserve(&clocks.out, 3 * TOPO_CHUNK, &team->job->status);
    memset(clocks.out.items, 0, 3 * TOPO_CHUNK);
    for (int visit = 0; visit < 5; visit++) {
        clocks.phase = visit % PHASES;
        counters_phase(&team->job->counters, phase_names[clocks.phase]);
        for (int i = 0; i < (visit == 3 ? 16 : 100); i++)
            random_exchange(&clocks, visit == 3 ? 3 * TOPO_CHUNK : 200, &seed);
    }
    array_free(&clocks.out);
    array_free(&clocks.in);
    CHECK(job_end(team->job) == MATHULL_OK);
    int64_t latest[CLOCKS];
    memcpy(latest, clocks.now, sizeof latest);
    if (team->size > 1)
        MPI_Allreduce(clocks.now, latest, CLOCKS, MPI_INT64_T, MPI_MAX, team->comm);
    for (int clock = 0; clock < CLOCKS; clock++)
        CHECK(reported(team, clock) == latest[clock]);
}

static void word_steps_are_the_longest_chain(void)
{
    for_some_teams(random_traffic);
}

/* More messages than the timeline keeps, than a batch holds, and than stay in memory. */
static void long_job(Team *team)
{
    enum { MESSAGES = 300000 };
    if (team->size != 4 || team->options.network != MATHULL_MESH)
        return;
    begin(team);
    Topology *topo = team->job->topo;
    for (int i = 0; i < MESSAGES; i++) {
        if (topo->rank == 1)
            topo_send(topo, 0, NULL, 0);
        else if (topo->rank == 0)
            topo_receive(topo, 1, NULL);
    }
    topo_sum(topo, (int64_t[3]){0}, 3);
    CHECK(job_end(team->job) == MATHULL_OK);
    CHECK(reported(team, JOB_CLOCK) == MESSAGES + 3 * 3); /* then up one link, and down two */
}

static void a_long_job_is_counted_in_full(void)
{
    for_some_teams(long_job);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(word_steps_are_the_longest_chain),
                                 TEST(a_long_job_is_counted_in_full)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
