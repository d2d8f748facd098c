/* Traffic, report and trace against a count of the sends that reach MPI, and the probe. */
#include "support/harness.h"
#include "topo/event_log.h"

#include <jansson.h>
#include <math.h>
#include <mathull/probe.h>
#include <stdio.h>

enum { MOST_RANKS = 7 };
static const char odd_name[] = "\"<b>\\ \xce\xb1\xff";

static Tally sent_to[MOST_RANKS];

/* MPI's profiling interface. A team's ranks are the first of the world. */
int MPI_Isend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
              MPI_Request *request)
{
    MPI_Group group;
    MPI_Group world;
    int to = 0;
    MPI_Comm_group(comm, &group);
    MPI_Comm_group(MPI_COMM_WORLD, &world);
    MPI_Group_translate_ranks(group, 1, &dest, world, &to);
    MPI_Group_free(&group);
    MPI_Group_free(&world);
    tally_add(&sent_to[to], (Tally){1, count});
    return PMPI_Isend(buf, count, datatype, dest, tag, comm, request);
}

static void do_some_work(Job *job, size_t longest)
{
    Topology *topo = job->topo;
    Buffer data = {0};
    counters_phase(&job->counters, "sum");
    topo_sum(topo, (int64_t[1]){1}, 1);
    counters_phase(&job->counters, odd_name);
    counters_activity(&job->counters, ACTIVITY_IO);
    counters_activity(&job->counters, ACTIVITY_COMPUTING);
    size_t size = topo->block == 0 ? longest : (size_t)topo->block;
    void *room =
        topo->block == TOPO_NONE
            ? NULL
            : mail_add(&data, topo->block ? 0 : topo->layout.grid.cols - 1, size, &job->status);
    if (room)
        memset(room, 1, size);
    topo_route(topo, &data);
    counters_phase(&job->counters, "sum");
    topo_shift(topo, SOUTH, &size, sizeof size, &data);
    array_free(&data);
}

/* The blocks are dealt backwards, so that the topology numbers the ranks otherwise. */
static mathull_code run_job(Team *team, size_t longest)
{
    Job *job = team->job;
    Grid grid = team->options.dedicated_levels ? (Grid){2, 2}
                : team->size % 2               ? (Grid){1, team->size}
                                               : (Grid){2, team->size / 2};
    int block = team->size - 1 - team->rank;
    job->options.traffic_path = team_path(team, "traffic.csv");
    job->options.report_path = team_path(team, "report.json");
    job->options.trace_path = team_path(team, "trace.json");
    memset(sent_to, 0, sizeof sent_to);
    job_begin(job, "test");
    job_describe_input(job, odd_name, 12, "pixels");
    if (job_connect_at(job, grid, block < grid.rows * grid.cols ? block : TOPO_NONE))
        do_some_work(job, longest);
    return job_end(job);
}

static Tally check_traffic(const Team *team)
{
    static Tally all[MOST_RANKS][MOST_RANKS];
    if (team->comm != MPI_COMM_NULL)
        MPI_Allgather(sent_to, sizeof sent_to, MPI_BYTE, all, sizeof sent_to, MPI_BYTE, team->comm);
    Status status = {0};
    Buffer expected = {0};
    Tally total = {0};
    buffer_append_text(&expected, "from,to,messages,bytes\n", &status);
    for (int from = 0; from < team->size && team->size > 1; from++)
        for (int to = 0; to < team->size; to++) {
            tally_add(&total, all[from][to]);
            if (all[from][to].count)
                buffer_printf(&expected, &status, "%d,%d,%lld,%lld\n", from, to,
                              (long long)all[from][to].count, (long long)all[from][to].bytes);
        }
    char *text = read_whole_file(team->job->options.traffic_path, NULL);
    CHECK(text && strcmp(text, (const char *)expected.items) == 0);
    free(text);
    array_free(&expected);
    return total;
}

/* `inner` may be NULL. */
static double number_at(const json_t *object, const char *key, const char *inner)
{
    const json_t *value = json_object_get(object, key);
    value = inner ? json_object_get(value, inner) : value;
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static double sum_over(const json_t *report, const char *list, const char *key, const char *inner)
{
    double sum = 0;
    const json_t *items = json_object_get(report, list);
    for (size_t i = 0; i < json_array_size(items); i++)
        sum += number_at(json_array_get(items, i), key, inner);
    return sum;
}

static bool says(const json_t *object, const char *key, const char *text)
{
    const char *value = json_string_value(json_object_get(object, key));
    return value && strcmp(value, text) == 0;
}

static void check_report(const Team *team, Tally total)
{
    json_t *report = json_load_file(team->job->options.report_path, 0, NULL);
    static const char *const lists[] = {"links", "message_sizes", "by_round"};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        CHECK(sum_over(report, lists[i], "messages", NULL) == (double)total.count);
        CHECK(sum_over(report, lists[i], "bytes", NULL) == (double)total.bytes);
    }
    CHECK(sum_over(report, "phases", "messages", "total") == (double)total.count);
    CHECK(sum_over(report, "phases", "bytes", "total") == (double)total.bytes);
    CHECK(number_at(report, "rounds", NULL) >= (double)team->job->counters.rounds);
    CHECK(number_at(report, "ranks", NULL) == team->size);
    CHECK(json_is_true(json_object_get(report, "shared_memory")) == (team->size > 1));
    CHECK(json_array_size(json_object_get(report, "phases")) == 3);
    CHECK(says(json_object_get(report, "input"), "name", "\"<b>\\ \xce\xb1\xef\xbf\xbd"));
    double seconds = number_at(report, "seconds", NULL) + 1e-8;
    CHECK(sum_over(report, "phases", "seconds", "mean") <= seconds);
    CHECK(number_at(report, "communication_seconds", "measured") <= seconds);
    json_decref(report);
}

/* Each arrow's end follows its start in the file. */
static void check_trace(const Team *team, Tally total)
{
    json_t *trace = json_load_file(team->job->options.trace_path, 0, NULL);
    const json_t *events = json_object_get(trace, "traceEvents");
    int64_t arrows = 0;
    int phases = 0;
    for (size_t i = 0; i < json_array_size(events); i++) {
        const json_t *event = json_array_get(events, i);
        const json_t *next = json_array_get(events, i + 1);
        phases += says(event, "cat", "phase");
        if (!says(event, "ph", "s"))
            continue;
        arrows++;
        CHECK(says(next, "ph", "f") && number_at(next, "id", NULL) == number_at(event, "id", NULL));
        CHECK(number_at(next, "tid", NULL) != number_at(event, "tid", NULL));
        CHECK(number_at(next, "ts", NULL) >= number_at(event, "ts", NULL));
    }
    CHECK(arrows == total.count && phases == 4 * team->size);
    json_decref(trace);
}

static void files_on(Team *team)
{
    CHECK(run_job(team, 2 * TOPO_CHUNK + 5) == MATHULL_OK);
    Tally total = check_traffic(team);
    if (team->rank == 0) {
        check_report(team, total);
        check_trace(team, total);
    }
}

static void the_files_hold_every_message(void)
{
    for_one_rank(files_on);
    for_some_teams(files_on);
}

/* With a long time for each message and none for its bytes, a reduction takes its rounds. */
static void prediction_on(Team *team)
{
    static const char probe[] = "{\"format\": \"mathull-probe\", \"version\": 1, \"within_host\":"
                                "{\"start_up_seconds\": 1000, \"seconds_per_byte\": 0}}";
    Job *job = team->job;
    job->options.probe_path = team_path(team, "probe.json");
    job->options.report_path = team_path(team, "report.json");
    if (team->rank == 0)
        write_whole_file(job->options.probe_path, probe, strlen(probe));
    job_begin(job, "test");
    job_connect(job, (Grid){0});
    counters_phase(&job->counters, "sum");
    int sums = team->size == 4 ? LOG_ROUND_SLOTS / 2 + 1 : 2; /* so that the slots must widen */
    for (int i = 0; i < sums; i++)
        topo_sum(job->topo, (int64_t[1]){1}, 1);
    counters_phase(&job->counters, "end");
    CHECK(job_end(job) == MATHULL_OK);
    json_t *report = json_load_file(job->options.report_path, 0, NULL);
    const json_t *sum = json_array_get(json_object_get(report, "phases"), 1);
    double rounds = number_at(sum, "rounds", NULL);
    CHECK(rounds == 2 * sums * number_at(report, "hops", "merge_tree"));
    CHECK(round(number_at(sum, "communication_seconds", "predicted") / 1000) == rounds);
    CHECK(sum_over(report, "by_round", "messages", NULL) == 2 * sums * (team->size - 1));
    json_decref(report);
}

static void a_prediction_follows_the_longest_chain(void)
{
    for_some_teams(prediction_on);
}

static void long_job_on(Team *team)
{
    Job *job = team->job;
    job->options.report_path = team_path(team, "report.json");
    job_begin(job, "test");
    job_connect(job, (Grid){0});
    for (int i = 0; i <= LOG_MOST_EVENTS; i++)
        job_agree(job);
    CHECK(job_end(job) == MATHULL_OK);
    json_t *report = json_load_file(job->options.report_path, 0, NULL);
    CHECK(isnan(number_at(report, "communication_seconds", "measured")));
    CHECK(json_array_size(json_object_get(report, "notes")) == 1);
    json_decref(report);
}

static void a_job_of_too_many_events_says_so(void)
{
    for_one_rank(long_job_on);
}

static mathull_code probe_briefly(Team *team)
{
    mathull_probe_options options = {.size = sizeof options, .largest_bytes = 16, .links = 2};
    mathull_output output = {.size = sizeof output, .path = team_path(team, "links.json")};
    mathull_probe_summary summary = {.size = sizeof summary};
    mathull_code code = mathull_probe(team->job, &options, &output, &summary);
    if (code == MATHULL_OK) {
        CHECK(summary.within_host.links == (team->size > 1 ? 2 : 0));
        CHECK(summary.between_hosts.links == 0);
        CHECK(team->size == 1 || summary.within_host.start_up_seconds > 0);
    }
    return code;
}

static mathull_code run_small_job(Team *team)
{
    team->job->options.probe_path = team_path(team, "links.json");
    return run_job(team, 100);
}

static void allocations_on(Team *team)
{
    if (team->size > 4)
        return;
    check_allocation_failures(team, probe_briefly);
    check_allocation_failures(team, run_small_job);
}

static void every_allocation_may_fail(void)
{
    for_some_teams(allocations_on);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {
        TEST(the_files_hold_every_message), TEST(a_prediction_follows_the_longest_chain),
        TEST(a_job_of_too_many_events_says_so), TEST(every_allocation_may_fail)};
    return harness_run(argc, argv, true, tests, COUNT_OF(tests));
}
