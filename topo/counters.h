/* The account of one rank's messages and time. Nothing here is collective, or can fail the job. */
#ifndef TOPO_COUNTERS_H
#define TOPO_COUNTERS_H

#include "base/status.h"

#include <mpi.h>

/* SimGrid's mpi.h defines SMPI_H. There all ranks share one process and one clock. */
#ifdef SMPI_H
enum { IS_SIMULATED = true };
#else
enum { IS_SIMULATED = false };
#endif

typedef enum { ACTIVITY_COMPUTING, ACTIVITY_WAITING, ACTIVITY_IO } Activity;

typedef struct {
    int64_t rounds; /* the longest chain of messages that has led to this rank */
    int64_t messages, bytes, largest_message; /* sent */
    struct EventLog
        *event_log; /* the details, or NULL: then no clock is read and no memory is used */
} Counters;

/* All ranks pass through the same phases, and may come back to one. */
void counters_phase(Counters *counters, const char *name);
/* What the rank does from now on. */
void counters_activity(Counters *counters, Activity activity);
void counters_sent(Counters *counters, int to, size_t bytes);
/* `round` is the length of the chain that this message ends. */
void counters_received(Counters *counters, int from, size_t bytes, int64_t round);

/* Begins a wait. What the rank does to count and keep a message is not the network's time. */
void counters_exchanging(Counters *counters);
/* Each ends one wait: for what was last sent and for a message `from`, or for all ranks. */
void counters_exchanged(Counters *counters, int from);
void counters_agreed(Counters *counters);

/* Parcels that this rank has put in the mail, and those that it has moved over one link. */
void counters_posted(Counters *counters, size_t parcels, size_t bytes);
void counters_forwarded(Counters *counters, size_t parcels, size_t bytes);

/* In seconds. It is the simulator's, or else the machine's: MPI's may start anew in each process.
 */
double clock_seconds(void);

#endif
