#include "report/clock.h"

#include "base/numbers.h"
#include "topo/counters.h"

#include <math.h>

enum { BARRIERS = 8 };

/* No rank leaves a barrier before every other has entered it. So each barrier bounds a rank's
 * offset from both sides, and the quickest bounds it most closely. */
ClockReading clock_compare(MPI_Comm comm)
{
    if (comm == MPI_COMM_NULL || IS_SIMULATED)
        return (ClockReading){0};
    double own[BARRIERS + 1] = {clock_seconds()};
    double root[BARRIERS + 1] = {own[0]};
    for (int i = 1; i <= BARRIERS; i++) {
        MPI_Barrier(comm);
        root[i] = own[i] = clock_seconds();
    }
    MPI_Bcast(root, BARRIERS + 1, MPI_DOUBLE, 0, comm);
    double least = -INFINITY;
    double most = INFINITY;
    for (int i = 1; i <= BARRIERS; i++) {
        least = MAX(least, root[i - 1] - own[i]);
        most = MIN(most, root[i] - own[i - 1]);
    }
    /* Clocks count from their machine's start, so two that may be equal are one and the same. */
    if (least <= 0 && most >= 0)
        return (ClockReading){.at = own[BARRIERS]};
    return (ClockReading){own[BARRIERS], (least + most) / 2, fabs(most - least) / 2};
}

double clock_on_root(const Clock *clock, double time)
{
    double span = clock->last.at - clock->first.at;
    double share = span > 0 ? fmax((time - clock->first.at) / span, 0) : 0;
    return time + clock->first.offset + share * (clock->last.offset - clock->first.offset);
}
