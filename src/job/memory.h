/* Refusing work that cannot fit, before it starts. Linux promises more memory than it has, and ends
 * a process that takes it up, so a successful allocation proves nothing. */
#ifndef JOB_MEMORY_H
#define JOB_MEMORY_H

#include "job/job.h"

typedef struct {
    double needed, available; /* bytes */
    int ranks;                /* that share them */
} MemoryBudget;

/* Collective. This rank will need `bytes`. Compares that with its own limit on address space, and
 * the need of all ranks of its machine with the free memory and the limits of its control groups.
 * Returns the budget that is tighter here. */
MemoryBudget job_memory_budget(Job *job, double bytes);

#endif
