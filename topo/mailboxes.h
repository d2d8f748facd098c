/* Ranks as threads of one process. group_of_threads gives each its Group. */
#ifndef TOPO_MAILBOXES_H
#define TOPO_MAILBOXES_H

#include "topo/group.h"

/* For `ranks` threads on `cpus` processors. NULL after a failure. */
Mailboxes *mailboxes_create(int ranks, int cpus, Status *status);
/* Once no thread uses them. Accepts a NULL handle, and clears it. */
void mailboxes_destroy(Mailboxes **mailboxes);

/* A thread works as a rank only between these two. It takes turns with the others: see turns.h. */
void mailboxes_enter(Mailboxes *mailboxes);
void mailboxes_leave(Mailboxes *mailboxes);

#endif
