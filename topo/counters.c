#include "topo/event_log.h"

#include <stdio.h>
#include <time.h>

_Static_assert(TOPO_CHUNK >> (LOG_SIZE_CLASSES - 1) == 0, "every message has a size class");

static const Wait no_wait = {.agreement = TOPO_NONE, .to = TOPO_NONE, .from = TOPO_NONE};

double clock_seconds(void)
{
    if (IS_SIMULATED)
        return MPI_Wtime();
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static PhaseAccount *current_phase(EventLog *event_log)
{
    return &event_log->account.phases[event_log->phase];
}

/* I/O may take only half the room, so that a long scan cannot crowd out the phases after it. */
static void keep_span(EventLog *event_log, double begin, double end, bool is_io)
{
    TimeSpan span = {begin, end, event_log->rank, event_log->phase, is_io};
    if (event_log->spans.count >= (is_io ? LOG_MOST_EVENTS / 2 : LOG_MOST_EVENTS))
        event_log->lost_spans = true;
    else if (event_log->keeps_spans && status_ok(&event_log->status))
        array_push(&event_log->spans, span, &event_log->status);
}

/* Charges the time since the last change to the present phase and activity. */
static void settle(EventLog *event_log)
{
    double now = clock_seconds();
    current_phase(event_log)->seconds[event_log->activity] += now - event_log->last_change;
    if (event_log->activity == ACTIVITY_IO)
        keep_span(event_log, event_log->last_change, now, true);
    event_log->last_change = now;
}

static void enter_phase(EventLog *event_log, const char *name, int64_t rounds)
{
    Account *account = &event_log->account;
    int i = 0;
    while (i < account->phase_count &&
           strncmp(account->phases[i].name, name, sizeof account->phases[i].name - 1) != 0)
        i++;
    if (i == account->phase_count && i < LOG_MOST_PHASES)
        snprintf(account->phases[account->phase_count++].name, sizeof account->phases->name, "%s",
                 name);
    event_log->phase = MIN(i, LOG_MOST_PHASES - 1);
    event_log->phase_began = event_log->last_change;
    current_phase(event_log)->rounds_before += rounds;
}

static void leave_phase(EventLog *event_log, int64_t rounds)
{
    settle(event_log);
    keep_span(event_log, event_log->phase_began, event_log->last_change, false);
    current_phase(event_log)->rounds_after += rounds;
}

void counters_phase(Counters *counters, const char *name)
{
    if (!counters->event_log)
        return;
    leave_phase(counters->event_log, counters->rounds);
    enter_phase(counters->event_log, name, counters->rounds);
}

void counters_activity(Counters *counters, Activity activity)
{
    if (!counters->event_log)
        return;
    settle(counters->event_log);
    counters->event_log->activity = activity;
    message_log_settle(&counters->event_log->messages, counters->event_log->phase);
}

static int link_to(const Account *account, int rank)
{
    int link = 0;
    while (account->links[link].to != rank)
        link++;
    return link;
}

static void count_sent(EventLog *event_log, int to, size_t bytes)
{
    Account *account = &event_log->account;
    PhaseAccount *phase = current_phase(event_log);
    Tally message = {1, (int64_t)bytes};
    int link = link_to(account, to);
    message_log_sent(&event_log->messages, link, bytes);
    Tally *load = &event_log->phase_links[event_log->phase][link];
    tally_add(load, message);
    if (load->bytes >= phase->busiest.sent.bytes)
        phase->busiest = (LinkLoad){to, *load};
    tally_add(&phase->sent, message);
    tally_add(&account->links[link].sent, message);
    tally_add(&account->sizes[bytes ? 64 - __builtin_clzll(bytes) : 0], message);
    event_log->wait.to = to;
    event_log->wait.bytes = (int32_t)bytes;
}

void counters_sent(Counters *counters, int to, size_t bytes)
{
    counters->messages++;
    counters->bytes += (int64_t)bytes;
    counters->largest_message = MAX(counters->largest_message, (int64_t)bytes);
    if (counters->event_log)
        count_sent(counters->event_log, to, bytes);
}

static void widen_round_slots(Account *account)
{
    for (int i = 1; i < LOG_ROUND_SLOTS; i++) {
        tally_add(&account->rounds[i / 2], account->rounds[i]);
        account->rounds[i] = (Tally){0};
    }
    account->round_shift++;
}

void counters_received(Counters *counters, int from, size_t bytes, int64_t round)
{
    counters->rounds = MAX(counters->rounds, round);
    if (!counters->event_log)
        return;
    Account *account = &counters->event_log->account;
    int64_t before = MAX(round - 1, 0);
    while (before >> account->round_shift >= LOG_ROUND_SLOTS)
        widen_round_slots(account);
    tally_add(&account->rounds[before >> account->round_shift], (Tally){1, (int64_t)bytes});
    message_log_received(&counters->event_log->messages, link_to(account, from));
}

static void end_wait(EventLog *event_log)
{
    Wait wait = event_log->wait;
    event_log->wait = no_wait;
    if (!event_log->keeps_waits || !status_ok(&event_log->status))
        return;
    wait.rank = event_log->rank;
    wait.phase = event_log->phase;
    wait.begin = event_log->last_change;
    settle(event_log);
    wait.end = event_log->last_change;
    if (event_log->waits.count < LOG_MOST_EVENTS) {
        array_push(&event_log->waits, wait, &event_log->status);
    } else {
        event_log->lost_waits = true;
        event_log->keeps_waits = false;
    }
}

void counters_exchanging(Counters *counters)
{
    if (counters->event_log)
        settle(counters->event_log);
}

void counters_exchanged(Counters *counters, int from)
{
    if (!counters->event_log)
        return;
    counters->event_log->wait.from = from;
    end_wait(counters->event_log);
}

void counters_agreed(Counters *counters)
{
    if (!counters->event_log || !counters->event_log->keeps_waits)
        return;
    counters->event_log->wait.agreement = counters->event_log->agreements++;
    end_wait(counters->event_log);
}

void counters_posted(Counters *counters, size_t parcels, size_t bytes)
{
    if (counters->event_log)
        tally_add(&counters->event_log->account.posted, (Tally){(int64_t)parcels, (int64_t)bytes});
}

void counters_forwarded(Counters *counters, size_t parcels, size_t bytes)
{
    if (counters->event_log)
        tally_add(&counters->event_log->account.forwarded,
                  (Tally){(int64_t)parcels, (int64_t)bytes});
}

void event_log_open(EventLog *event_log, Counters *counters, const char *first_phase)
{
    event_log->wait = no_wait;
    event_log->opened = event_log->last_change = clock_seconds();
    enter_phase(event_log, first_phase, counters->rounds);
    counters->event_log = event_log;
}

void event_log_connect(EventLog *event_log, const Topology *topo)
{
    event_log->rank = topo->rank;
    event_log->account.link_count = topo->link_count;
    for (int i = 0; i < topo->link_count; i++)
        event_log->account.links[i].to = topo->links[i].rank;
    for (size_t i = 0; i < event_log->spans.count; i++)
        event_log->spans.items[i].rank = topo->rank;
}

void event_log_close(Counters *counters)
{
    leave_phase(counters->event_log, counters->rounds);
    counters->event_log = NULL;
}

void event_log_free(EventLog *event_log)
{
    array_free(&event_log->waits);
    array_free(&event_log->spans);
    message_log_free(&event_log->messages);
}
