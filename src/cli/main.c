/* The program: starts MPI if a launcher is present, runs one command, and prints its failure. */
#include "cli/commands.h"
#include "cli/launcher.h"
#include "cli/same_arguments.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

/* A signal handler has no other way to find the job. */
static mathull_context *volatile running;

static void abandon_job(int number)
{
    if (running)
        mathull_abandon(running); /* NOLINT(bugprone-signal-handler): it only unlinks */
    signal(number, SIG_DFL);
    raise(number);
}

/* A reader of standard output that has seen enough, as `head` does, ends the program without a
 * word, as it ends any filter. Any other closed pipe is an ordinary write error. */
static void end_if_output_is_closed(int number)
{
    struct pollfd output = {.fd = STDOUT_FILENO};
    int cause = errno;
    if (poll(&output, 1, 0) > 0 && output.revents & (POLLERR | POLLHUP))
        abandon_job(number);
    errno = cause;
}

/* A file past its size limit becomes an ordinary write error. */
static void handle_signals(void)
{
    static const int fatal[] = {SIGTERM, SIGINT, SIGHUP, SIGXCPU};
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        if (signal(fatal[i], abandon_job) == SIG_IGN)
            signal(fatal[i], SIG_IGN); /* as under nohup */
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = end_if_output_is_closed}, NULL);
    signal(SIGXFSZ, SIG_IGN);
}

/* Every thread opens files of its own. The soft limit is low only for the sake of select(). */
static void allow_open_files(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max});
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
    if (options.threads != 1)
        allow_open_files();
    running = cli->context = mathull_context_create(comm, &options);
    mathull_code code = cli_is_wrong(cli) ? MATHULL_MISUSED : MATHULL_OK;
    if (!cli->context)
        code = MATHULL_FAILED;
    else if (code == MATHULL_OK && !answer_question(cli))
        code = cli->command->run(cli);

    const char *message = cli->context ? mathull_message(cli->context) : "out of memory";
    mathull_hide_secrets(cli->complaint);
    if (cli_is_wrong(cli))
        message = cli->complaint;
    if (code != MATHULL_OK && cli->rank == 0 && *message)
        console_say(cli, message);
    running = NULL;
    mathull_context_destroy(&cli->context);
    return code;
}

/* A network file system reports a full volume only when the file is closed, by any descriptor. */
static bool flush_standard_output(void)
{
    if (fflush(stdout) != 0 || ferror(stdout))
        return false;
    int copy = dup(STDOUT_FILENO);
    return copy < 0 || close(copy) == 0;
}

int main(int argc, char **argv)
{
    Cli cli = {.ranks = 1};
    Launcher launcher = launcher_find();
    if (!launcher_join(&launcher, &cli, &argc, &argv)) {
        console_say(&cli, cli.complaint);
        launcher_leave(&launcher);
        return MATHULL_FAILED;
    }
    handle_signals();
    cli.started = console_clock();
    cli_require_same_arguments(&cli, argc, argv);
    cli_parse(&cli, argc, argv);
    mathull_code code = run(&cli, launcher.uses_mpi ? MPI_COMM_WORLD : MPI_COMM_NULL);
    if (!flush_standard_output() && code == MATHULL_OK) {
        perror("mathull: standard output: cannot write");
        code = MATHULL_FAILED;
    }
    launcher_leave(&launcher);
    return (int)code;
}
