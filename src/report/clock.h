/* Every machine has a clock of its own. These put all ranks' times on the root's. */
#ifndef REPORT_CLOCK_H
#define REPORT_CLOCK_H

#include <mathull/context.h>

/* When this rank's clock read `at`, the root's read `at + offset`, give or take `error`. */
typedef struct {
    double at, offset, error;
} ClockReading;

/* Two readings, between which a clock is taken to drift evenly. */
typedef struct {
    ClockReading first, last;
} Clock;

/* Collective, and made of collectives alone. `comm` may be MPI_COMM_NULL. */
ClockReading clock_compare(MPI_Comm comm);

double clock_on_root(const Clock *clock, double time);

#endif
