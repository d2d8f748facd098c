/* What ranks tell each other before they are connected, by the group's collectives: headers and
 * plans, never pixels or rows. Each is collective, and false on all ranks if any has failed. */
#ifndef JOB_SETUP_H
#define JOB_SETUP_H

#include "job/job.h"

/* Replaces every rank's data by the root's. */
bool setup_broadcast(Job *job, Buffer *data);

/* Replaces rank 0's data by that of all ranks, in their order: once connected, the topology's. */
bool setup_gather(Job *job, Buffer *data);

#endif
