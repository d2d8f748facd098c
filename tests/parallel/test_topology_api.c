/* The topologies as a caller of the library sees them. */
#include "support/harness.h"

#include <mathull/topology.h>

static mathull_topology_view look(const mathull_topology *topology)
{
    mathull_topology_view view = {.size = sizeof view};
    mathull_topology_look(topology, &view);
    return view;
}

static bool holds(mathull_bytes bytes, int value)
{
    return bytes.size == sizeof value && *(const int *)bytes.data == value;
}

/* Every rank takes its links in the order of the far rank, so none can wait in a circle. */
static void greet_links(mathull_topology *topology, const Team *team)
{
    mathull_topology_view view = look(topology);
    mathull_bytes own = {&team->rank, sizeof team->rank};
    mathull_bytes got;
    for (int other = 0; other < team->size; other++)
        for (int i = 0; i < view.link_count; i++)
            if (view.links[i] == other &&
                mathull_topology_swap(topology, other, own, other, &got) == MATHULL_OK)
                CHECK(holds(got, other));
}

/* What has arrived is sent on, so it must outlast the start of the next shift. */
static void shift_twice(mathull_topology *topology)
{
    mathull_topology_view view = look(topology);
    mathull_bytes got = {&view.block, sizeof view.block};
    if (mathull_topology_shift(topology, MATHULL_EAST, got, &got) == MATHULL_OK)
        CHECK(view.col > 0 ? holds(got, view.adjacent[MATHULL_WEST]) : got.size == 0);
    if (mathull_topology_shift(topology, MATHULL_SOUTH, got, &got) == MATHULL_OK)
        CHECK(view.col > 0 && view.row > 0 ? holds(got, view.block - view.grid_cols - 1)
                                           : got.size == 0);
}

static void combine_all_ways(mathull_topology *topology, const Team *team)
{
    mathull_topology_view view = look(topology);
    int secret = 77 + team->rank;
    mathull_bytes got = {&secret, sizeof secret};
    if (mathull_topology_broadcast(topology, got, &got) == MATHULL_OK)
        CHECK(holds(got, 77));
    int64_t sum = team->rank + 1;
    if (mathull_topology_reduce(topology, &sum, sizeof sum, topo_add_int64, NULL) == MATHULL_OK)
        CHECK(sum == team->size * (team->size + 1) / 2);
    sum = 5;
    if (mathull_topology_scan(topology, MATHULL_SOUTH, &sum, sizeof sum, topo_add_int64, NULL) ==
        MATHULL_OK)
        CHECK(sum == (view.block == MATHULL_NOBODY ? 5 : 5 * view.row));
}

static void route_two_to_each(mathull_topology *topology)
{
    enum { MOST = 2 * 21 };
    mathull_topology_view view = look(topology);
    int blocks = view.block == MATHULL_NOBODY ? 0 : view.grid_rows * view.grid_cols;
    int numbers[MOST];
    mathull_parcel sent[MOST];
    for (int i = 0; i < 2 * blocks; i++) {
        numbers[i] = 100 * view.block + i;
        sent[i] = (mathull_parcel){i % blocks, {&numbers[i], sizeof *numbers}};
    }
    const mathull_parcel *got = NULL;
    size_t count = 0;
    if (mathull_topology_route(topology, sent, 2 * (size_t)blocks, &got, &count) == MATHULL_OK)
        CHECK(count == 2 * (size_t)blocks);
    for (int i = 0; i < (int)count; i++)
        CHECK(got[i].block == i / 2 &&
              holds(got[i].contents, 100 * (i / 2) + view.block + i % 2 * blocks));
}

static mathull_code use_everything(Team *team)
{
    mathull_topology *topology = NULL;
    mathull_code code = mathull_topology_open(team->job, &topology);
    if (code != MATHULL_OK)
        return code;
    greet_links(topology, team);
    CHECK(look(topology).messages == look(topology).link_count);
    shift_twice(topology);
    combine_all_ways(topology, team);
    route_two_to_each(topology);
    code = mathull_topology_close(&topology);
    CHECK(!topology && mathull_topology_close(&topology) == MATHULL_OK);
    return code;
}

static void operations_on(Team *team)
{
    CHECK(use_everything(team) == MATHULL_OK);
}

static void operations_deliver_what_they_promise(void)
{
    for_one_rank(operations_on);
    for_every_team(operations_on);
}

static void stray_parcel_on(Team *team)
{
    mathull_topology *topology = NULL;
    mathull_topology_open(team->job, &topology);
    mathull_parcel stray = {.block = 99};
    const mathull_parcel *got = NULL;
    size_t count = 0;
    mathull_topology_route(topology, &stray, team->rank == team->size - 1, &got, &count);
    int64_t sum = 0;
    CHECK(mathull_topology_reduce(topology, &sum, sizeof sum, topo_add_int64, NULL) ==
          MATHULL_MISUSED);
    CHECK(strstr(mathull_message(team->job), "block 99"));
    CHECK(mathull_topology_close(&topology) == MATHULL_MISUSED);
}

static void wrong_requests_on(Team *team)
{
    mathull_topology *topology = NULL;
    mathull_topology_open(team->job, &topology);
    CHECK(mathull_topology_shift(topology, (mathull_direction)4, (mathull_bytes){0}, NULL) ==
          MATHULL_MISUSED);
    CHECK(mathull_topology_close(&topology) == MATHULL_MISUSED);

    mathull_topology_open(team->job, &topology);
    if (team->rank == 0)
        mathull_topology_swap(topology, team->size, (mathull_bytes){0}, MATHULL_NOBODY, NULL);
    CHECK(mathull_topology_agree(topology) == MATHULL_MISUSED);
    CHECK(strstr(mathull_message(team->job), "no link"));
    mathull_topology_close(&topology);

    team->job->options.grid_rows = team->job->options.grid_cols = 9;
    CHECK(mathull_topology_open(team->job, &topology) == MATHULL_MISUSED && !topology);
    CHECK(strstr(mathull_message(team->job), "grid"));
}

static void one_ranks_mistake_reaches_all(void)
{
    for_some_teams(stray_parcel_on);
    for_some_teams(wrong_requests_on);
}

static void allocations_on(Team *team)
{
    check_allocation_failures(team, use_everything);
}

static void every_allocation_may_fail(void)
{
    for_some_teams(allocations_on);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(operations_deliver_what_they_promise),
                                 TEST(one_ranks_mistake_reaches_all),
                                 TEST(every_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
