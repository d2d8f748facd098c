/* Messages, progress and the closing summary, on standard error. */
#include "cli/commands.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };
static const double seconds_between_bars = 0.2;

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

static void draw_bar(Cli *cli)
{
    const Progress *progress = &cli->progress;
    fprintf(stderr, "\r%-10s [%-*.*s] %3.0f%%  %s\033[K", progress->phase, BAR_WIDTH,
            (int)(progress->fraction * BAR_WIDTH), "##############################",
            100 * progress->fraction, progress_time_left(progress).text);
    cli->bar_is_drawn = true;
}

void console_progress(void *user, const char *phase, double fraction)
{
    Cli *cli = user;
    double time = console_clock() - cli->started;
    progress_note(&cli->progress, phase, fraction, time);
    if (fraction >= 1)
        erase_bar(cli);
    if (fraction >= 1 || time - cli->last_bar < seconds_between_bars)
        return;
    cli->last_bar = time;
    if (isatty(STDERR_FILENO))
        draw_bar(cli);
    else if (progress_take_line(&cli->progress))
        fprintf(stderr, "mathull: %s, %.0f%% after %.0f s; %s in this phase\n", phase,
                100 * fraction, time, progress_time_left(&cli->progress).text);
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
    int ranks = mathull_ranks(cli->context);
    erase_bar(cli);
    fprintf(stderr, "mathull: %s; %.3f s on %d rank%s\n", text, console_clock() - cli->started,
            ranks, cli_plural(ranks));
}
