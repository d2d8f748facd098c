/* Messages, progress and the closing summary, on standard error. */
#include "cli/commands.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };
static const double seconds_between_bars = 0.2;
static const double seconds_between_log_lines = 15;

double console_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void erase_bar(Cli *cli)
{
    if (cli->bar_is_drawn)
        fputs("\r\033[K", stderr);
    cli->bar_is_drawn = false;
}

void console_say(Cli *cli, const char *text)
{
    erase_bar(cli);
    fprintf(stderr, "mathull: %s\n", text);
}

void console_notice(void *user, const char *text)
{
    console_say(user, text);
}

void console_progress(void *user, const char *phase, double fraction)
{
    Cli *cli = user;
    double now = console_clock();
    double since = now - cli->last_progress;
    if (fraction >= 1)
        erase_bar(cli);
    if (fraction >= 1 || since < seconds_between_bars)
        return;
    cli->last_progress = now;
    if (isatty(STDERR_FILENO)) {
        fprintf(stderr, "\r%-10s [%-*.*s] %3.0f%%", phase, BAR_WIDTH, (int)(fraction * BAR_WIDTH),
                "##############################", 100 * fraction);
        cli->bar_is_drawn = true;
    } else if (now - cli->last_log_line >= seconds_between_log_lines) {
        fprintf(stderr, "mathull: %s, %.0f%% after %.0f s\n", phase, 100 * fraction,
                now - cli->started);
        cli->last_log_line = now;
    }
}

void cli_summary(Cli *cli, const char *format, ...)
{
    if (cli->rank != 0 || cli_flag(cli, "quiet"))
        return;
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    erase_bar(cli);
    fprintf(stderr, "mathull: %s; %.3f s on %d rank%s\n", text, console_clock() - cli->started,
            cli->ranks, cli_plural(cli->ranks));
}
