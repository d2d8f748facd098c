/* The fit, the critical path and the replay, on cases that are worked out by hand. */
#include "report/clock.h"
#include "report/timeline.h"
#include "support/harness.h"

#include <math.h>

enum { NO = TOPO_NONE };

static bool is_near(double got, double expected)
{
    return fabs(got - expected) < 1e-9;
}

static Wait sending(int rank, int to, int bytes, double begin, double end)
{
    return (Wait){begin, end, rank, 0, NO, to, NO, bytes};
}

static Wait receiving(int rank, int from, double begin, double end)
{
    return (Wait){begin, end, rank, 0, NO, NO, from, 0};
}

static Wait agreeing(int rank, double begin, double end)
{
    return (Wait){begin, end, rank, 1, 0, NO, NO, 0};
}

/* The seconds in phase 0, where the messages are. With hosts, after a replay. */
static double communication(Wait *waits, size_t count, const int *hosts)
{
    static const Model model = {.costs = {{true, 0.5, 0}, {true, 1, 1e-3}}};
    Status status = {0};
    Timeline timeline = {.waits = waits, .count = count};
    double seconds[2] = {0};
    CHECK(timeline_match(&timeline, &status));
    if (hosts)
        CHECK(timeline_replay(&timeline, &model, hosts, waits[count - 1].rank + 1, &status));
    CHECK(timeline_communication(&timeline, seconds, &status));
    free(timeline.partners);
    return seconds[0];
}

static void a_line_is_fitted_exactly(void)
{
    const int64_t bytes[] = {0, 100, 10000};
    const double line[] = {2, 3, 102};
    Cost cost = cost_fit(bytes, line, 3);
    CHECK(is_near(cost.start_up, 2) && is_near(cost.per_byte, 0.01));
    CHECK(is_near(cost_error(cost, bytes, line, 3), 0));
    CHECK(is_near(cost_error(cost, bytes, (double[]){2, 6, 102}, 3), sqrt(0.25 / 3)));
    cost = cost_fit(bytes, (double[]){50, 1, 1}, 3);
    CHECK(cost.start_up == 1 && cost.per_byte == 0);
}

static void a_drifting_clock_is_put_right(void)
{
    Clock clock = {{.at = 10, .offset = 100}, {.at = 20, .offset = 101}};
    CHECK(is_near(clock_on_root(&clock, 15), 115.5));
    CHECK(is_near(clock_on_root(&clock, 5), 105));
}

static void waiting_for_a_late_sender_is_no_communication(void)
{
    Wait waits[] = {receiving(0, 1, 0, 12), sending(1, 0, 8, 10, 10.1)};
    CHECK(is_near(communication(waits, 2, NULL), 2));
}

static void a_message_that_came_during_work_costs_only_its_receive(void)
{
    Wait waits[] = {receiving(0, 1, 20, 20.5), sending(1, 0, 8, 10, 10.1)};
    CHECK(is_near(communication(waits, 2, NULL), 0.5));
}

static void the_path_leads_through_the_last_to_agree(void)
{
    Wait waits[] = {agreeing(0, 0, 9.5), sending(1, 2, 8, 1, 1), agreeing(1, 1, 9),
                    receiving(2, 1, 0, 4), agreeing(2, 8, 9)};
    CHECK(is_near(communication(waits, COUNT_OF(waits), NULL), 3));
}

static void a_chain_adds_its_links_and_keeps_the_work_between(void)
{
    Wait waits[] = {sending(0, 1, 2000, 0, 0), receiving(1, 0, 0, 50), sending(1, 2, 1000, 57, 57),
                    receiving(2, 1, 0, 99)};
    CHECK(is_near(communication(waits, 4, (int[]){0, 1, 1}), 3 + 0.5));
    CHECK(is_near(waits[3].end, 3 + 7 + 0.5));
}

static void messages_to_one_host_queue(void)
{
    Wait waits[] = {receiving(0, 1, 0, 1), receiving(0, 2, 1, 2), sending(1, 0, 4000, 0, 0),
                    sending(2, 0, 4000, 0, 0)};
    CHECK(is_near(communication(waits, 4, (int[]){0, 1, 2}), 1 + 4 + 4));
}

static void the_rest_of_a_long_message_waits_for_its_receiver(void)
{
    Wait waits[] = {sending(0, 1, EAGER_BYTES + 5000, 0, 100), receiving(1, 0, 100, 100)};
    CHECK(is_near(communication(waits, 2, (int[]){0, 1}), 1 + 5));
    CHECK(is_near(waits[0].end, 106));
}

static void an_agreement_takes_the_probed_steps_or_start_ups(void)
{
    for (int step = 0; step <= 7; step += 7) {
        Model model = {{{true, 0.5, 0}}, step};
        Wait waits[] = {agreeing(0, 0, 9), agreeing(1, 4, 9), agreeing(2, 1, 9)};
        Timeline timeline = {.waits = waits, .count = 3};
        CHECK(timeline_replay(&timeline, &model, (int[3]){0}, 3, &(Status){0}));
        CHECK(is_near(waits[0].end, 4 + 2 * (step ? step : 0.5)));
    }
}

int main(int argc, char **argv)
{
    static const Test tests[] = {TEST(a_line_is_fitted_exactly),
                                 TEST(a_drifting_clock_is_put_right),
                                 TEST(waiting_for_a_late_sender_is_no_communication),
                                 TEST(a_message_that_came_during_work_costs_only_its_receive),
                                 TEST(the_path_leads_through_the_last_to_agree),
                                 TEST(a_chain_adds_its_links_and_keeps_the_work_between),
                                 TEST(messages_to_one_host_queue),
                                 TEST(an_agreement_takes_the_probed_steps_or_start_ups),
                                 TEST(the_rest_of_a_long_message_waits_for_its_receiver)};
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
