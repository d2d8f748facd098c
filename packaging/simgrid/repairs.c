/* Four calls that SimGrid 3.32 gets wrong at scale, replaced through MPI's profiling interface.
 * Linked into the simulated program alone. Their messages still cross the simulated network. */
#include <mpi.h>
#include <stdlib.h>
#include <xbt/sysdep.h>

/* SimGrid leaves a rank's stopwatch running in these two, and so bills it for the work of all the
 * ranks that run while it waits. */
int MPI_Comm_dup(MPI_Comm comm, MPI_Comm *copy)
{
    smpi_bench_end();
    int code = PMPI_Comm_dup(comm, copy);
    smpi_bench_begin();
    return code;
}

int MPI_Cart_create(MPI_Comm comm, int dimensions, const int *sides, const int *periodic,
                    int reorder, MPI_Comm *grid)
{
    smpi_bench_end();
    int code = PMPI_Cart_create(comm, dimensions, sides, periodic, reorder, grid);
    smpi_bench_begin();
    return code;
}

/* In the next two, SimGrid's root waits for all ranks at once, which takes the simulator P^3
 * steps: half an hour at 4096 ranks. This root receives in turn, as Open MPI's does. */
int MPI_Gatherv(const void *data, int count, MPI_Datatype type, void *all, const int *counts,
                const int *offsets, MPI_Datatype all_type, int root, MPI_Comm comm)
{
    int rank = 0;
    int size = 0;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    if (rank != root)
        return count ? MPI_Send(data, count, type, root, 0, comm) : MPI_SUCCESS;
    MPI_Aint start = 0;
    MPI_Aint extent = 0;
    MPI_Type_get_extent(all_type, &start, &extent);
    for (int from = 0; from < size; from++) {
        char *place = (char *)all + offsets[from] * extent;
        if (from != root && counts[from])
            MPI_Recv(place, counts[from], all_type, from, 0, comm, MPI_STATUS_IGNORE);
        else if (from == root && data != MPI_IN_PLACE)
            MPI_Sendrecv(data, count, type, root, 0, place, counts[from], all_type, root, 0, comm,
                         MPI_STATUS_IGNORE);
    }
    return MPI_SUCCESS;
}

typedef struct {
    int colour, key;
} Wish;

/* Ranks mostly come in the order of their keys, which suits insertion. */
static int list_members(const Wish *wishes, int size, int colour, int *members)
{
    int count = 0;
    for (int rank = 0; rank < size && colour != MPI_UNDEFINED; rank++) {
        if (wishes[rank].colour != colour)
            continue;
        int at = count++;
        for (; at > 0 && wishes[members[at - 1]].key > wishes[rank].key; at--)
            members[at] = members[at - 1];
        members[at] = rank;
    }
    return count;
}

/* Every rank learns every wish, as in Open MPI and MPICH. */
int MPI_Comm_split(MPI_Comm comm, int colour, int key, MPI_Comm *part)
{
    int size = 0;
    MPI_Comm_size(comm, &size);
    Wish *wishes = xbt_new(Wish, size);
    int *members = xbt_new(int, size);
    MPI_Allgather(&(Wish){colour, key}, 2, MPI_INT, wishes, 2, MPI_INT, comm);
    int count = list_members(wishes, size, colour, members);
    *part = MPI_COMM_NULL;
    smpi_bench_end();
    if (count) {
        MPI_Group whole;
        MPI_Group group;
        PMPI_Comm_group(comm, &whole);
        PMPI_Group_incl(whole, count, members, &group);
        PMPI_Comm_create(comm, group, part);
        PMPI_Group_free(&group);
        PMPI_Group_free(&whole);
    }
    smpi_bench_begin();
    free(members);
    free(wishes);
    return MPI_SUCCESS;
}
