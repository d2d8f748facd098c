/* New communicators. An MPI has only so many, and running out is the one error of MPI from which
 * all ranks can return together. On the results every error is fatal, whatever handler the parent
 * has: once a message is lost, its receiver would wait for ever, or go on with wrong data.
 *
 * Each is collective over `parent`, and gives MPI_COMM_NULL on all its ranks if any has failed.
 * Threads have no communicator, and so get none. */
#ifndef TOPO_COMMUNICATORS_H
#define TOPO_COMMUNICATORS_H

#include "base/status.h"

#include <mpi.h>

MPI_Comm comm_duplicate(MPI_Comm parent, Status *status);
/* Also MPI_COMM_NULL for the colour MPI_UNDEFINED. */
MPI_Comm comm_split(MPI_Comm parent, int colour, int key, Status *status);
/* The ranks that share this one's memory. */
MPI_Comm comm_of_machine(MPI_Comm parent, Status *status);
/* Without wrap-around, and with the parent's numbers. */
MPI_Comm comm_cartesian(MPI_Comm parent, int dimensions, const int *sides, Status *status);

/* Accepts MPI_COMM_NULL, and leaves that. */
void comm_free(MPI_Comm *comm);

#endif
