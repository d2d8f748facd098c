#include "topo/ledger.h"

#include "base/numbers.h"

void ledger_phase(Ledger *ledger, const char *name)
{
    (void)ledger, (void)name;
}

void ledger_activity(Ledger *ledger, Activity activity)
{
    (void)ledger, (void)activity;
}

void ledger_sent(Ledger *ledger, int to, size_t bytes)
{
    (void)to;
    ledger->messages++;
    ledger->bytes += (int64_t)bytes;
    ledger->largest_message = MAX(ledger->largest_message, (int64_t)bytes);
}

void ledger_received(Ledger *ledger, int from, size_t bytes, int64_t round)
{
    (void)from, (void)bytes;
    ledger->rounds = MAX(ledger->rounds, round);
}
