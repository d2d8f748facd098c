/* Who started this process: a launcher, as one of its ranks, or anybody else. */
#ifndef CLI_LAUNCHER_H
#define CLI_LAUNCHER_H

#include "cli/cli.h"

typedef struct {
    bool uses_mpi;
    const char *name; /* of the launcher, for messages */
    long processes;   /* that it says it started; 0 if it does not say */
    bool is_srun;     /* which copies standard input to every task */
    bool is_unusable; /* this MPI cannot join its processes, and may abort in the attempt */
} Launcher;

/* Looks at the environment, and calls no MPI. */
Launcher launcher_find(void);

/* Starts MPI if the launcher asks for it, and sets the rank and the ranks. False, with a complaint,
 * if its processes did not become the ranks of one job. Call launcher_leave in either case. */
bool launcher_join(const Launcher *launcher, Cli *cli, int *argc, char ***argv);
void launcher_leave(const Launcher *launcher);

#endif
