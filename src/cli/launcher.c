/* MPI_Init takes longer than most whole jobs, and aborts on a launcher's variables that are only
 * inherited. So it is called only in a process that a launcher has started as a rank. */
#include "cli/launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef OPEN_MPI
static const bool is_open_mpi = true;
#else
static const bool is_open_mpi = false;
#endif

/* A variable that a launcher sets, and the one with its count of processes. */
typedef struct {
    const char *variable, *count, *name;
    bool is_mpich_only;
} Sign;

/* These also run within a step of Slurm, whose variables then mean nothing. */
static const Sign launchers[] = {
    {"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_SIZE", "Open MPI's mpirun", false},
    {"MPI_LOCALNRANKS", "PMI_SIZE", "the mpiexec of MPICH or Intel MPI", true},
    {"MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "MVAPICH's launcher", true},
    {"FLUX_TASK_RANK", "FLUX_JOB_SIZE", "Flux", false},
    {"JSM_NAMESPACE_RANK", "JSM_NAMESPACE_SIZE", "jsrun", false},
    {"SMPI_GLOBAL_SIZE", NULL, "smpirun", false},
    {0}};

/* Ways to reach a launcher, which may be srun. */
static const Sign protocols[] = {{"PMIX_RANK", NULL, "the launcher", false},
                                 {"PMI_RANK", "PMI_SIZE", "the launcher", false},
                                 {"PMI_ID", "PMI_SIZE", "the launcher", false},
                                 {"PMI_PORT", "PMI_SIZE", "the launcher", false},
                                 {"PMI_FD", "PMI_SIZE", "the launcher", false},
                                 {"PALS_RANKID", "PALS_LOCAL_SIZE", "the launcher", false},
                                 {"ALPS_APP_PE", NULL, "aprun", false},
                                 {0}};

static long number_in(const char *variable)
{
    const char *text = variable ? getenv(variable) : NULL;
    return text ? strtol(text, NULL, 10) : 0;
}

static Launcher first_with_sign(const Sign *signs)
{
    for (const Sign *sign = signs; sign->variable; sign++)
        if (getenv(sign->variable))
            return (Launcher){.uses_mpi = true,
                              .name = sign->name,
                              .processes = number_in(sign->count),
                              .is_unusable = is_open_mpi && sign->is_mpich_only};
    return (Launcher){0};
}

/* The start of /proc/PROCESS/NAME, or an empty text. */
static void read_process_file(long process, const char *name, char *text, size_t room)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%ld/%s", process, name);
    FILE *file = fopen(path, "re");
    text[file ? fread(text, 1, room - 1, file) : 0] = '\0';
    if (file)
        fclose(file);
}

/* A batch script keeps the step's variables of the shell that submitted it. Its parent's title
 * gives it away, as in "slurmstepd: [7.batch]", or its control group where that parent is hidden.
 */
static bool is_in_batch_script(void)
{
    char text[4096];
    read_process_file(getpid(), "cgroup", text, sizeof text);
    if (strstr(text, "/step_batch"))
        return true;
    read_process_file(number_in("SLURM_TASK_PID"), "status", text, sizeof text);
    const char *parent = strstr(text, "\nPPid:");
    if (parent)
        read_process_file(strtol(parent + strlen("\nPPid:"), NULL, 10), "cmdline", text,
                          sizeof text);
    return parent && strstr(text, ".batch]");
}

/* As under `srun --pty bash`. Only an interactive shell gives a command its own process group. */
static bool is_typed_in_a_shell(void)
{
    int terminal = open("/dev/tty", O_RDONLY | O_CLOEXEC);
    if (terminal < 0)
        return false;
    close(terminal);
    return getpgrp() != getsid(0) && getpgrp() != number_in("SLURM_TASK_PID");
}

/* Whether the variables of PMI or PMIx, if there are any, are those of the step. */
static bool is_protocol_of_step(long tasks)
{
    const char *space = getenv("PMIX_NAMESPACE");
    if (space)
        return strncmp(space, "slurm.", strlen("slurm.")) == 0;
    return !getenv("PMI_SIZE") || number_in("PMI_SIZE") == tasks;
}

static Launcher find_in_environment(void)
{
    Launcher named = first_with_sign(launchers);
    if (named.uses_mpi)
        return named;
    Launcher reachable = first_with_sign(protocols);
    long tasks = number_in("SLURM_STEP_NUM_TASKS");
    if (!tasks || !is_protocol_of_step(tasks))
        return reachable;
    if (tasks == 1 || is_in_batch_script() || is_typed_in_a_shell())
        return (Launcher){0};
    /* Other MPIs may be linked with Slurm's own PMI library, which needs no variables. */
    return (Launcher){.uses_mpi = true,
                      .name = "srun",
                      .processes = tasks,
                      .is_srun = true,
                      .is_unusable = is_open_mpi && !reachable.uses_mpi};
}

static bool says_no(const char *text)
{
    return !strcmp(text, "0") || !strcasecmp(text, "no") || !strcasecmp(text, "off") ||
           !strcasecmp(text, "false");
}

Launcher launcher_find(void)
{
    const char *wish = getenv("MATHULL_MPI");
    bool has_wish = wish && *wish;
    if (has_wish && says_no(wish))
        return (Launcher){0};
    Launcher launcher = find_in_environment();
    if (has_wish) {
        launcher.uses_mpi = true;
        launcher.is_unusable = false;
    } else if (launcher.is_unusable && launcher.processes == 1) {
        return (Launcher){0};
    }
    return launcher;
}

static void *discard_input(void *unused)
{
    char bytes[1 << 14];
    for (ssize_t got = 1; got > 0 || (got < 0 && errno == EINTR);)
        got = read(STDIN_FILENO, bytes, sizeof bytes);
    return unused;
}

/* srun sends on only what every task has taken, even one that has closed its input. Rank 0 alone
 * reads it, so on the others a thread throws it away. */
static void keep_input_flowing(void)
{
    struct stat input;
    pthread_t thread;
    if (fstat(STDIN_FILENO, &input) == 0 && S_ISFIFO(input.st_mode) &&
        pthread_create(&thread, NULL, discard_input, NULL) == 0)
        pthread_detach(thread);
}

static void refuse(const Launcher *launcher, Cli *cli)
{
    const char *cure = "use the launcher of that MPI, or build mathull with this launcher's";
    if (launcher->is_srun)
        cure = is_open_mpi ? "use srun --mpi=pmix, or mpirun" : "use srun --mpi=pmi2, or mpiexec";
    cli_complain(cli,
                 "%s started several processes, but mathull's %s cannot join them into one job; "
                 "%s, or set MATHULL_MPI=0 if each is to work alone",
                 launcher->name, is_open_mpi ? "Open MPI" : "MPI", cure);
}

bool launcher_join(const Launcher *launcher, Cli *cli, int *argc, char ***argv)
{
    if (launcher->uses_mpi && !launcher->is_unusable) {
        int provided = 0;
        cli->is_launched = true;
        MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &provided);
        MPI_Comm_rank(MPI_COMM_WORLD, &cli->rank);
        MPI_Comm_size(MPI_COMM_WORLD, &cli->ranks);
    }
    if (launcher->is_unusable || (launcher->processes > 1 && cli->ranks == 1))
        refuse(launcher, cli);
    if (launcher->is_srun && cli->rank > 0)
        keep_input_flowing();
    return !cli_is_wrong(cli);
}

void launcher_leave(const Launcher *launcher)
{
    if (launcher->uses_mpi && !launcher->is_unusable)
        MPI_Finalize();
}
