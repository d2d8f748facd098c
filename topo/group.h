/* The ranks of a job, whatever carries their messages: MPI between processes, or mailboxes between
 * threads. The collectives here serve set-up, agreement and the report; data travels on links. */
#ifndef TOPO_GROUP_H
#define TOPO_GROUP_H

#include "base/status.h"

#include <mpi.h>

typedef struct Mailboxes Mailboxes;

/* A plain value, which owns nothing unless group_renumber made it. */
typedef struct {
    const struct Transport *transport;
    int rank, size;
    MPI_Comm comm;        /* or MPI_COMM_NULL, and then MPI is never called */
    Mailboxes *mailboxes; /* or NULL */
} Group;

/* Not collective. MPI_COMM_NULL gives a lone rank. */
Group group_of_processes(MPI_Comm comm);
Group group_of_threads(Mailboxes *mailboxes, int rank);

/* Whether no rank has failed. Otherwise all get the code and message of the first that did. */
bool group_agree(const Group *group, Status *status);

int64_t group_sum(const Group *group, int64_t value);
/* Over the ranks that share this one's memory, whose number goes to `ranks`. */
double group_sum_on_machine(const Group *group, double value, int *ranks, Status *status);

void group_broadcast(const Group *group, int from, void *data, int size);

/* Rank 0's `data` starts with its own bytes, and gets each other rank's at its offset. Only rank
 * 0's arrays are read. If `sizes` is NULL everywhere, all parts have one size and follow each
 * other. */
void group_gather(const Group *group, void *data, int size, const int *sizes, const int *offsets);

/* The same ranks in the order of their keys, and then of their old numbers. After a failure, which
 * is one of all ranks, the result is only to be freed. */
Group group_renumber(const Group *group, int key, Status *status);
void group_free(Group *group);

#endif
