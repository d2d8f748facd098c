/* Where a rank runs. A host is what MPI gives a name. A machine is one running kernel, which may
 * carry several hosts as containers or network namespaces. */
#ifndef REPORT_MACHINE_H
#define REPORT_MACHINE_H

#include <mathull/context.h>
#include <sched.h>

enum { MACHINE_TEXT = 128 };

typedef struct {
    char host[MACHINE_TEXT];
    uint64_t host_key, machine_key; /* equal on ranks that share one */
    cpu_set_t cpus;                 /* on which the rank may run */
    int64_t peak_memory;            /* of its process, in bytes */
} Place;

typedef struct {
    char cpu[MACHINE_TEXT], system[2 * MACHINE_TEXT], mpi[MACHINE_TEXT];
} Machine;

/* Neither is collective. What the system does not tell stays empty or zero. */
Place place_of_rank(bool has_mpi);
Machine machine_of_rank(bool has_mpi);

#endif
