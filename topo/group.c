#include "topo/group.h"

#include "topo/transport.h"

bool group_agree(const Group *group, Status *status)
{
    if (group->size == 1)
        return status_ok(status);
    int64_t own = status->message[0] ? group->rank : group->size;
    int64_t first = group->transport->reduce(group, own, REDUCE_MIN);
    if (first < group->size)
        group_broadcast(group, (int)first, status, sizeof *status);
    return first == group->size;
}

int64_t group_sum(const Group *group, int64_t value)
{
    return group->size == 1 ? value : group->transport->reduce(group, value, REDUCE_SUM);
}

double group_sum_on_machine(const Group *group, double value, int *ranks, Status *status)
{
    *ranks = 1;
    return group->size == 1 ? value : group->transport->sum_on_machine(group, value, ranks, status);
}

void group_broadcast(const Group *group, int from, void *data, int size)
{
    if (group->size > 1)
        group->transport->broadcast(group, from, data, size);
}

void group_gather(const Group *group, void *data, int size, const int *sizes, const int *offsets)
{
    if (group->size > 1)
        group->transport->gather(group, data, size, sizes, offsets);
}

Group group_renumber(const Group *group, int key, Status *status)
{
    if (group->size == 1)
        return (Group){.size = 1, .comm = MPI_COMM_NULL};
    return group->transport->renumber(group, key, status);
}

void group_free(Group *group)
{
    if (group->comm != MPI_COMM_NULL)
        MPI_Comm_free(&group->comm);
}
