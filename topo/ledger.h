/* The account of one rank's messages and time. */
#ifndef TOPO_LEDGER_H
#define TOPO_LEDGER_H

#include "base/status.h"

typedef enum { LEDGER_COMPUTING, LEDGER_WAITING, LEDGER_IO } Activity;

typedef struct {
    int64_t rounds; /* the longest chain of messages that has led to this rank */
    int64_t messages, bytes, largest_message; /* sent */
} Ledger;

/* Starts the phase of this name, a literal. All ranks pass through the same phases. */
void ledger_phase(Ledger *ledger, const char *name);
/* What the rank does from now on. */
void ledger_activity(Ledger *ledger, Activity activity);
void ledger_sent(Ledger *ledger, int to, size_t bytes);
/* `round` is the length of the chain that this message ends. */
void ledger_received(Ledger *ledger, int from, size_t bytes, int64_t round);

#endif
