/* What is logged when details are wanted. Its memory is bounded, however long the job runs. */
#ifndef TOPO_EVENT_LOG_H
#define TOPO_EVENT_LOG_H

#include "topo/message_log.h"
#include "topo/topology.h"

enum {
    ACTIVITY_COUNT = ACTIVITY_IO + 1,
    LOG_MOST_PHASES = 24, /* further ones are counted with the last of these */
    LOG_SIZE_CLASSES = 22,
    LOG_ROUND_SLOTS = 128,
    LOG_MOST_EVENTS = 1 << 17 /* waits, and as many spans */
};

/* Messages or parcels, and their bytes. */
typedef struct {
    int64_t count, bytes;
} Tally;

typedef struct {
    int32_t to;
    Tally sent;
} LinkLoad;

typedef struct {
    char name[32];
    double seconds[ACTIVITY_COUNT];
    int64_t rounds_before, rounds_after; /* the counters' count, summed over the visits */
    Tally sent;
    LinkLoad busiest;
} PhaseAccount;

/* The sums. It holds no pointer, so it can travel as it is. */
typedef struct {
    int phase_count, link_count;
    PhaseAccount phases[LOG_MOST_PHASES];
    LinkLoad links[TOPO_MOST_LINKS];
    Tally sizes[LOG_SIZE_CLASSES]; /* class i holds the sizes of i bits */
    Tally rounds[LOG_ROUND_SLOTS]; /* received; a slot stands for 2^round_shift rounds */
    int round_shift;
    Tally posted, forwarded;
} Account;

/* A stay in MPI: an agreement of all ranks, or a send, a receive, or both at once. */
typedef struct {
    double begin, end;
    int32_t rank, phase;
    int32_t agreement; /* which one, from 0, or TOPO_NONE */
    int32_t to, from;  /* or TOPO_NONE */
    int32_t bytes;     /* sent */
} Wait;

/* A visit to a phase, or a stretch of I/O within one. */
typedef struct {
    double begin, end;
    int32_t rank, phase;
    bool is_io;
} TimeSpan;

typedef struct EventLog {
    Account account;
    Tally phase_links[LOG_MOST_PHASES][TOPO_MOST_LINKS];
    int rank, phase, agreements;
    Activity activity;
    double opened, phase_began, last_change;

    bool keeps_waits, keeps_spans, lost_waits, lost_spans;
    Wait wait; /* in progress */
    ARRAY(Wait) waits;
    ARRAY(TimeSpan) spans;
    MessageLog messages;
    Status status; /* a shortage of memory must not fail the job in the middle of an operation */
} EventLog;

static inline void tally_add(Tally *tally, Tally more)
{
    tally->count += more.count;
    tally->bytes += more.bytes;
}

/* Starts the clock. `event_log` is zeroed, but for `keeps_spans`. */
void event_log_open(EventLog *event_log, Counters *counters, const char *first_phase);
void event_log_connect(EventLog *event_log, const Topology *topo);
/* Ends the last phase, and takes the log from the counters. */
void event_log_close(Counters *counters);
void event_log_free(EventLog *event_log);

#endif
