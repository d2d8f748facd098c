#include "topo/communicators.h"

#include "topo/counters.h"

#include <limits.h>

/* As group_agree, which is built on this file. */
static bool agree(MPI_Comm comm, Status *status)
{
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    int mine = status->message[0] ? rank : INT_MAX;
    int first = INT_MAX;
    MPI_Allreduce(&mine, &first, 1, MPI_INT, MPI_MIN, comm);
    if (first != INT_MAX)
        MPI_Bcast(status, sizeof *status, MPI_BYTE, first, comm);
    return first == INT_MAX;
}

typedef struct {
    MPI_Comm parent, made;
    MPI_Errhandler handler; /* the parent's own */
} Derivation;

static Derivation begin(MPI_Comm parent)
{
    Derivation derivation = {parent, MPI_COMM_NULL, MPI_ERRHANDLER_NULL};
    if (!IS_SIMULATED) { /* SimGrid's world has no handler to put back */
        MPI_Comm_get_errhandler(parent, &derivation.handler);
        MPI_Comm_set_errhandler(parent, MPI_ERRORS_RETURN);
    }
    return derivation;
}

static MPI_Comm finish(Derivation *derivation, int code, Status *status)
{
    if (code != MPI_SUCCESS) {
        char cause[MPI_MAX_ERROR_STRING] = "";
        int length = 0;
        MPI_Error_class(code, &code); /* whose text is one line */
        MPI_Error_string(code, cause, &length);
        status_fail(status, "MPI cannot make another communicator: %s", cause);
        derivation->made = MPI_COMM_NULL;
    }
    if (!IS_SIMULATED) {
        MPI_Comm_set_errhandler(derivation->parent, derivation->handler);
        MPI_Errhandler_free(&derivation->handler);
    }
    if (derivation->made != MPI_COMM_NULL)
        MPI_Comm_set_errhandler(derivation->made, MPI_ERRORS_ARE_FATAL);
    if (!agree(derivation->parent, status))
        comm_free(&derivation->made);
    return derivation->made;
}

MPI_Comm comm_duplicate(MPI_Comm parent, Status *status)
{
    if (parent == MPI_COMM_NULL)
        return parent;
    Derivation derivation = begin(parent);
    return finish(&derivation, MPI_Comm_dup(parent, &derivation.made), status);
}

MPI_Comm comm_split(MPI_Comm parent, int colour, int key, Status *status)
{
    if (parent == MPI_COMM_NULL)
        return parent;
    Derivation derivation = begin(parent);
    return finish(&derivation, MPI_Comm_split(parent, colour, key, &derivation.made), status);
}

MPI_Comm comm_of_machine(MPI_Comm parent, Status *status)
{
    if (parent == MPI_COMM_NULL)
        return parent;
    Derivation derivation = begin(parent);
    int code =
        MPI_Comm_split_type(parent, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &derivation.made);
    return finish(&derivation, code, status);
}

MPI_Comm comm_cartesian(MPI_Comm parent, int dimensions, const int *sides, Status *status)
{
    if (parent == MPI_COMM_NULL)
        return parent;
    Derivation derivation = begin(parent);
    int code = MPI_Cart_create(parent, dimensions, sides, (int[32]){0}, 0, &derivation.made);
    return finish(&derivation, code, status);
}

void comm_free(MPI_Comm *comm)
{
    if (*comm != MPI_COMM_NULL)
        MPI_Comm_free(comm);
}
