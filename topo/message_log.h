/* The messages of one rank, in order and however many: enough to work out afterwards how long the
 * job would take on the papers' machine. Nothing here is collective. */
#ifndef TOPO_MESSAGE_LOG_H
#define TOPO_MESSAGE_LOG_H

#include "base/spool.h"

/* A send or a receive on one of the rank's links. A sent message has one word or more. */
typedef struct {
    uint64_t words : 48; /* 0 for a receive */
    uint64_t link : 8, phase : 8;
} LoggedMessage;

/* It must not move once it is open. While it is zeroed, it notes nothing. */
typedef struct {
    Scratch scratch; /* its own, so that a full disk cannot fail the job within an operation */
    Spool messages;

    /* The exchange under way, whose chunks count as one message each way. */
    bool sends, receives;
    int to_link, from_link;
    uint64_t bytes;
} MessageLog;

/* What exceeds a few pages goes to a nameless file in `folder`. */
void message_log_open(MessageLog *log, const char *folder, Status *status);
void message_log_free(MessageLog *log);

void message_log_sent(MessageLog *log, int link, size_t bytes);
void message_log_received(MessageLog *log, int link);
/* Ends the exchange, if one is under way. What it sent did not wait for what it received. */
void message_log_settle(MessageLog *log, int phase);

#endif
