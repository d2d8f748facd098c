#include "report/record.h"

#include "base/index.h"
#include "job/setup.h"

#include <math.h>

/* Of waits, and of spans, over all ranks. It bounds the root's memory and the trace's size. */
enum { MOST_EVENTS = 1 << 21 };

/* If all ranks together hold too many events, each keeps its first few. */
static int share_of_events(const Group *group, size_t count, bool *lost)
{
    int64_t total = group_sum(group, (int64_t)count);
    int kept = total > MOST_EVENTS ? MIN((int)count, MOST_EVENTS / group->size) : (int)count;
    *lost |= kept < (int)count;
    return kept;
}

static void move_to_root_clock(EventLog *event_log, const Clock *clock)
{
    for (size_t i = 0; i < event_log->waits.count; i++) {
        Wait *wait = &event_log->waits.items[i];
        wait->begin = clock_on_root(clock, wait->begin);
        wait->end = clock_on_root(clock, wait->end);
    }
    for (size_t i = 0; i < event_log->spans.count; i++) {
        TimeSpan *span = &event_log->spans.items[i];
        span->begin = clock_on_root(clock, span->begin);
        span->end = clock_on_root(clock, span->end);
    }
}

static RankRecord own_record(const Job *job, const EventLog *event_log, const Clock *clock)
{
    const Topology *topo = job->topo;
    RankRecord own = {.account = event_log->account,
                      .place = place_of_rank(job->group.comm != MPI_COMM_NULL),
                      .comm_rank = job->rank,
                      .block = topo->block,
                      .parent = topo->parent,
                      .rounds = job->counters.rounds,
                      .opened = clock_on_root(clock, event_log->opened),
                      .closed = clock_on_root(clock, event_log->last_change),
                      .clock_error = fmax(clock->first.error, clock->last.error),
                      .lost_waits = event_log->lost_waits,
                      .lost_spans = event_log->lost_spans};
    own.wait_count = share_of_events(&topo->group, event_log->waits.count, &own.lost_waits);
    own.span_count = share_of_events(&topo->group, event_log->spans.count, &own.lost_spans);
    return own;
}

/* Collective. Every rank's items, in the order of the ranks, for the root to free. */
static void *gather(Job *job, const void *items, int count, size_t size, size_t *total)
{
    Buffer all = {0};
    buffer_append(&all, items, (size_t)count * size, &job->status);
    setup_gather(job, &all);
    *total = all.count / size;
    return all.items;
}

static void sum_up_ranks(Record *record, Status *status)
{
    Index hosts = {0};
    record->hosts = memory_new((size_t)record->size, sizeof *record->hosts, status);
    record->opened = INFINITY;
    record->closed = -INFINITY;
    for (int rank = 0; rank < record->size && status_ok(status); rank++) {
        const RankRecord *one = &record->ranks[rank];
        record->hosts[rank] = (int)index_add(&hosts, one->place.host_key, status);
        record->opened = fmin(record->opened, one->opened);
        record->closed = fmax(record->closed, one->closed);
        record->lost_waits |= one->lost_waits;
        record->lost_spans |= one->lost_spans;
    }
    record->host_count = (int)hosts.count;
    index_free(&hosts);
}

static int32_t phase_number(Record *record, const char *name)
{
    for (size_t i = 0; i < record->phases.count; i++)
        if (strcmp(record->phases.items[i], name) == 0)
            return (int32_t)i;
    array_push(&record->phases, name, &record->job->status);
    return (int32_t)record->phases.count - 1;
}

/* Each rank has numbered the phases as it met them. */
static void unify_phases(Record *record)
{
    Wait *wait = record->timeline.waits;
    TimeSpan *span = record->spans;
    for (int rank = 0; rank < record->size; rank++) {
        const RankRecord *one = &record->ranks[rank];
        int32_t numbers[LOG_MOST_PHASES] = {0};
        for (int i = 0; i < one->account.phase_count; i++)
            numbers[i] = phase_number(record, one->account.phases[i].name);
        for (int i = 0; i < one->wait_count; i++, wait++)
            wait->phase = numbers[wait->phase];
        for (int i = 0; i < one->span_count; i++, span++)
            span->phase = numbers[span->phase];
    }
}

bool record_collect(Record *record, EventLog *event_log, const Clock *clock)
{
    Job *job = record->job;
    RankRecord own = own_record(job, event_log, clock);
    move_to_root_clock(event_log, clock);
    size_t ranks = 0;
    record->size = job->size;
    record->ranks = gather(job, &own, 1, sizeof own, &ranks);
    record->timeline.waits =
        gather(job, event_log->waits.items, own.wait_count, sizeof(Wait), &record->timeline.count);
    if (job->options.trace_path)
        record->spans = gather(job, event_log->spans.items, own.span_count, sizeof(TimeSpan),
                               &record->span_count);
    if (job_ok(job) && job_is_root(job)) {
        sum_up_ranks(record, &job->status);
        unify_phases(record);
        timeline_match(&record->timeline, &job->status);
    }
    return job_ok(job);
}

void record_free(Record *record)
{
    free(record->ranks);
    free(record->hosts);
    array_free(&record->phases);
    free(record->timeline.waits);
    free(record->timeline.partners);
    free(record->spans);
}

const PhaseAccount *record_phase(const Record *record, int rank, size_t phase)
{
    static const PhaseAccount absent;
    const Account *account = &record->ranks[rank].account;
    for (int i = 0; i < account->phase_count; i++)
        if (strcmp(account->phases[i].name, record->phases.items[phase]) == 0)
            return &account->phases[i];
    return &absent;
}
