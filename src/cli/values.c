/* The values of options, checked. The program never leaves the C locale. */
#include "cli/cli.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

mathull_code cli_complain(Cli *cli, const char *format, ...)
{
    if (!cli_is_wrong(cli)) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(cli->complaint, sizeof cli->complaint, format, arguments);
        va_end(arguments);
    }
    return MATHULL_MISUSED;
}

static int find_given(const Cli *cli, const char *name)
{
    for (int i = 0; i < cli->given_count; i++)
        if (strcmp(cli->given[i].option->name, name) == 0)
            return i;
    return -1;
}

const char *cli_text(const Cli *cli, const char *name)
{
    int i = find_given(cli, name);
    return i < 0 ? NULL : cli->given[i].value;
}

const char *cli_texts(const Cli *cli, const char *name, int number)
{
    for (int i = 0; i < cli->given_count; i++)
        if (strcmp(cli->given[i].option->name, name) == 0 && !number--)
            return cli->given[i].value;
    return NULL;
}

bool cli_flag(const Cli *cli, const char *name)
{
    return find_given(cli, name) >= 0;
}

int64_t cli_integer(Cli *cli, const char *name, int64_t least, int64_t most, int64_t fallback)
{
    const char *text = cli_text(cli, name);
    if (!text)
        return fallback;
    char *end = NULL;
    errno = 0;
    long long value = strtoll(text, &end, 10);
    if (end > text && !*end && !errno && value >= least && value <= most)
        return value;
    cli_complain(cli, "--%s takes a whole number from %lld to %lld, not '%s'", name,
                 (long long)least, (long long)most, text);
    return fallback;
}

double cli_number(Cli *cli, const char *name, double least, double most, double fallback)
{
    const char *text = cli_text(cli, name);
    if (!text)
        return fallback;
    char *end = NULL;
    double value = strtod(text, &end);
    if (end > text && !*end && value >= least && value <= most)
        return value;
    cli_complain(cli, "--%s takes a number from %g to %g, not '%s'", name, least, most, text);
    return fallback;
}

int64_t cli_bytes(Cli *cli, const char *name)
{
    static const char units[] = "kmgt";
    const char *text = cli_text(cli, name);
    if (!text)
        return 0;
    char *end = NULL;
    double bytes = strtod(text, &end);
    const char *unit = *end ? strchr(units, tolower((unsigned char)*end)) : NULL;
    if (unit)
        bytes *= (double)(INT64_C(1024) << 10 * (unit - units));
    end += unit != NULL;
    bool ends_well = !*end || strcasecmp(end, "b") == 0 || (unit && strcasecmp(end, "ib") == 0);
    if (ends_well && bytes >= 0x1p20 && bytes <= 0x1p60)
        return (int64_t)bytes;
    cli_complain(cli, "--%s takes a size of at least 1M, such as 200M or 4G, not '%s'", name, text);
    return 0;
}

int cli_choice(Cli *cli, const char *name)
{
    int given = find_given(cli, name);
    if (given < 0)
        return 0;
    const char *text = cli->given[given].value;
    const char *choices = cli->given[given].option->argument;
    int index = 0;
    for (const char *word = choices; *word; index++) {
        size_t length = strcspn(word, "|");
        if (strlen(text) == length && strncmp(word, text, length) == 0)
            return index;
        word += length + (word[length] == '|');
    }
    cli_complain(cli, "--%s takes %s, not '%s'", name, choices, text);
    return 0;
}

void cli_pair(Cli *cli, const char *name, int pair[2])
{
    const char *text = cli_text(cli, name);
    if (!text)
        return;
    char *end = NULL;
    long first = strtol(text, &end, 10);
    long second = *end == 'x' || *end == 'X' ? strtol(end + 1, &end, 10) : first;
    if (*end || first < 1 || second < 1 || first > INT_MAX || second > INT_MAX) {
        cli_complain(cli, "--%s takes two positive whole numbers, as in 4x8, not '%s'", name, text);
        return;
    }
    pair[0] = (int)first;
    pair[1] = (int)second;
}
