/* The account of one rank's messages and time. Nothing here is collective, or can fail the job. */
#ifndef TOPO_COUNTERS_H
#define TOPO_COUNTERS_H

#include "base/status.h"

/* SimGrid's mpi.h defines SMPI_H. There all ranks share one process and one clock. */
#ifdef SMPI_H
enum { IS_SIMULATED = true };
#else
enum { IS_SIMULATED = false };
#endif

typedef enum { LEDGER_COMPUTING, LEDGER_WAITING, LEDGER_IO } Activity;

typedef struct {
    int64_t rounds; /* the longest chain of messages that has led to this rank */
    int64_t messages, bytes, largest_message; /* sent */
    struct Books *books; /* the details, or NULL: then no clock is read and no memory is used */
} Ledger;

/* All ranks pass through the same phases, and may come back to one. */
void ledger_phase(Ledger *ledger, const char *name);
/* What the rank does from now on. */
void ledger_activity(Ledger *ledger, Activity activity);
void ledger_sent(Ledger *ledger, int to, size_t bytes);
/* `round` is the length of the chain that this message ends. */
void ledger_received(Ledger *ledger, int from, size_t bytes, int64_t round);

/* Each ends one wait: for what was sent and received since the last, or for all ranks. */
void ledger_exchanged(Ledger *ledger);
void ledger_agreed(Ledger *ledger);

/* Parcels that this rank has put in the mail, and those that it has moved over one link. */
void ledger_posted(Ledger *ledger, size_t parcels, size_t bytes);
void ledger_forwarded(Ledger *ledger, size_t parcels, size_t bytes);

/* In seconds. It is the simulator's, or else the machine's: MPI's may start anew in each process.
 */
double ledger_clock(void);

#endif
