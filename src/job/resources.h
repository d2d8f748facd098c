/* What the machine, and a batch system or container on it, lets this process use. */
#ifndef JOB_RESOURCES_H
#define JOB_RESOURCES_H

/* In bytes: the free memory, or the limit of a control group. Infinite if neither is known. */
double usable_memory(void);

/* Those that it may run on, or fewer under a control group's quota. At least 1. */
int usable_cpus(void);

#endif
