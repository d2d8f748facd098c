/* The program: starts MPI if a launcher is present, runs one command, and prints its failure. */
#include "cli/commands.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

/* A signal handler has no other way to find the job. */
static mathull_context *volatile running;

/* MPI_Init takes longer than most whole jobs, so a process that no launcher started does without.
 * MATHULL_MPI stands in for a launcher that sets none of the others. */
static bool is_launched(void)
{
    static const char *const signs[] = {"MATHULL_MPI",
                                        "OMPI_COMM_WORLD_SIZE",
                                        "PMIX_RANK",
                                        "PMI_RANK",
                                        "PMI_ID",
                                        "PMI_PORT",
                                        "PMI_FD",
                                        "SLURM_STEP_NUM_TASKS",
                                        "MV2_COMM_WORLD_SIZE",
                                        "ALPS_APP_PE",
                                        "PALS_RANKID",
                                        "FLUX_TASK_RANK",
                                        "JSM_NAMESPACE_RANK",
                                        "SMPI_GLOBAL_SIZE"};
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (getenv(signs[i]))
            return true;
    return false;
}

static void abandon_job(int number)
{
    if (running)
        mathull_abandon(running); /* NOLINT(bugprone-signal-handler): it only unlinks */
    signal(number, SIG_DFL);
    raise(number);
}

/* A closed pipe and a file past its size limit become ordinary write errors. */
static void handle_signals(void)
{
    static const int fatal[] = {SIGTERM, SIGINT, SIGHUP, SIGXCPU};
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        if (signal(fatal[i], abandon_job) == SIG_IGN)
            signal(fatal[i], SIG_IGN); /* as under nohup */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static bool answer_question(const Cli *cli)
{
    bool help = cli_flag(cli, "help");
    bool version = cli_flag(cli, "version");
    bool words = cli_flag(cli, "list-words");
    if (cli->rank == 0 && help)
        help_print(cli->command);
    else if (cli->rank == 0 && version)
        printf("mathull %s (%s)\n", mathull_version(), mathull_vector_name(cli->context));
    else if (cli->rank == 0 && words)
        help_print_words(cli->command);
    return help || version || words;
}

static mathull_code run(Cli *cli, MPI_Comm comm)
{
    mathull_context_options options = cli_context_options(cli);
    running = cli->context = mathull_context_create(comm, &options);
    mathull_code code = cli_is_wrong(cli) ? MATHULL_MISUSED : MATHULL_OK;
    if (!cli->context)
        code = MATHULL_FAILED;
    else if (code == MATHULL_OK && !answer_question(cli))
        code = cli->command->run(cli);

    const char *message = cli->context ? mathull_message(cli->context) : "out of memory";
    if (cli_is_wrong(cli))
        message = cli->complaint;
    if (code != MATHULL_OK && cli->rank == 0 && *message)
        console_say(cli, message);
    running = NULL;
    mathull_context_destroy(&cli->context);
    return code;
}

int main(int argc, char **argv)
{
    Cli cli = {.ranks = 1};
    MPI_Comm comm = MPI_COMM_NULL;
    if (is_launched()) {
        MPI_Init(&argc, &argv);
        comm = MPI_COMM_WORLD;
        MPI_Comm_rank(comm, &cli.rank);
        MPI_Comm_size(comm, &cli.ranks);
    }
    handle_signals();
    cli.started = cli.last_progress = cli.last_log_line = console_clock();
    cli_parse(&cli, argc, argv);
    mathull_code code = run(&cli, comm);
    if (fflush(stdout) != 0 && code == MATHULL_OK) {
        perror("mathull: standard output: cannot write");
        code = MATHULL_FAILED;
    }
    if (comm != MPI_COMM_NULL)
        MPI_Finalize();
    return (int)code;
}
