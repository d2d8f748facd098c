/* Ranks as processes. Every point-to-point MPI call of the project is in this file. */
#include "topo/communicators.h"
#include "topo/transport.h"

#include <limits.h>
#include <time.h>

static Envelope exchange(const Group *group, const Link *to, Envelope sent, const Link *from,
                         void *inbox)
{
    (void)group;
    Envelope received = {inbox, 0, 0};
    MPI_Request request = MPI_REQUEST_NULL;
    if (to)
        MPI_Isend(sent.data, (int)sent.size, MPI_BYTE, to->comm_rank, sent.tag, to->comm, &request);
    if (from) {
        MPI_Status about;
        int count = 0;
        MPI_Recv(inbox, TOPO_CHUNK, MPI_BYTE, from->comm_rank, MPI_ANY_TAG, from->comm, &about);
        MPI_Get_count(&about, MPI_BYTE, &count);
        received.size = (size_t)count;
        received.tag = about.MPI_TAG;
    }
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return received;
}

/* Each nap is an eighth of the wait so far, so a prompt message is hardly delayed. */
static void await(const Link *from)
{
    const double shortest_nap = 50e-6;
    const double longest_nap = 2e-3;
    double start = clock_seconds();
    for (int arrived = IS_SIMULATED; !arrived;) {
        MPI_Iprobe(from->comm_rank, MPI_ANY_TAG, from->comm, &arrived, MPI_STATUS_IGNORE);
        double nap = MIN((clock_seconds() - start) / 8, longest_nap);
        if (!arrived && nap >= shortest_nap)
            nanosleep(&(struct timespec){.tv_nsec = (long)(nap * 1e9)}, NULL);
    }
}

static int highest_tag(void)
{
    int *highest = NULL;
    int found = 0;
    MPI_Comm_get_attr(MPI_COMM_WORLD, MPI_TAG_UB, &highest, &found);
    return found ? *highest : SHRT_MAX;
}

static int64_t reduce(const Group *group, int64_t value, Reduction reduction)
{
    int64_t result = 0;
    MPI_Allreduce(&value, &result, 1, MPI_INT64_T, reduction == REDUCE_SUM ? MPI_SUM : MPI_MIN,
                  group->comm);
    return result;
}

static double sum_on_machine(const Group *group, double value, int *ranks, Status *status)
{
    double sum = value;
    MPI_Comm machine = comm_of_machine(group->comm, status);
    if (machine != MPI_COMM_NULL) {
        MPI_Comm_size(machine, ranks);
        MPI_Allreduce(&value, &sum, 1, MPI_DOUBLE, MPI_SUM, machine);
        comm_free(&machine);
    }
    return sum;
}

static void broadcast(const Group *group, int from, void *data, int size)
{
    MPI_Bcast(data, size, MPI_BYTE, from, group->comm);
}

static void gather(const Group *group, void *data, int size, const int *sizes, const int *offsets)
{
    void *own = group->rank ? data : MPI_IN_PLACE; /* NOLINT(*-int-to-ptr) */
    void *all = group->rank ? NULL : data;
    if (sizes)
        MPI_Gatherv(own, size, MPI_BYTE, all, sizes, offsets, MPI_BYTE, 0, group->comm);
    else
        MPI_Gather(own, size, MPI_BYTE, all, size, MPI_BYTE, 0, group->comm);
}

static Group renumber(const Group *group, int key, Status *status)
{
    return group_of_processes(comm_split(group->comm, 0, key, status));
}

Group group_of_processes(MPI_Comm comm)
{
    static const Transport transport = {exchange,       await,     highest_tag, reduce,
                                        sum_on_machine, broadcast, gather,      renumber};
    Group group = {.transport = &transport, .size = 1, .comm = comm};
    if (comm != MPI_COMM_NULL) {
        MPI_Comm_rank(comm, &group.rank);
        MPI_Comm_size(comm, &group.size);
    }
    return group;
}
