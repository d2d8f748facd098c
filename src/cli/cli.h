/* What a command is, and what it may ask of the command line. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "cli/progress.h"

#include <mathull/image.h>
#include <mathull/output.h>

typedef struct {
    const char *name; /* without the dashes */
    const char
        *argument;    /* as the help shows it; NULL for a flag; ends in ... if it may be repeated */
    const char *help; /* may have several lines */
} Option;

typedef struct Cli Cli;

typedef struct {
    const char *name;
    const char *operands; /* as the usage line shows them */
    const char *summary;
    const char *examples;  /* lines, each ending in a newline */
    const Option *options; /* its own, up to one without a name; or NULL */
    bool selects_pixels;   /* takes --select and its kin */
    bool writes_output;    /* takes -o */
    int least_operands, most_operands;
    void (*more_help)(void); /* prints what follows the options; or NULL */
    mathull_code (*run)(Cli *cli);
} Command;

enum { CLI_MOST_OPTIONS = 256, CLI_ANY_NUMBER = 1 << 30 };

struct Cli {
    const Command *command;
    mathull_context *context;
    int rank, ranks; /* of the processes */
    bool is_launched;
    const char **operands;
    int operand_count;

    struct {
        const Option *option;
        const char *value;
    } given[CLI_MOST_OPTIONS];
    int given_count;
    char complaint[512]; /* the first mistake in the command line */

    double started, last_bar;
    Progress progress;
    bool bar_is_drawn;
};

/* The value of an option, or the fallback if it was not given. A bad value becomes the complaint,
 * so read all options, then return MATHULL_MISUSED if cli_is_wrong. */
const char *cli_text(const Cli *cli, const char *name);
/* Of an option that may be repeated: its values from 0, and NULL after the last. */
const char *cli_texts(const Cli *cli, const char *name, int number);
bool cli_flag(const Cli *cli, const char *name);
int64_t cli_integer(Cli *cli, const char *name, int64_t least, int64_t most, int64_t fallback);
double cli_number(Cli *cli, const char *name, double least, double most, double fallback);
/* Reads "200M" or "1.5GiB", in powers of 1024. 0 if the option was not given. */
int64_t cli_bytes(Cli *cli, const char *name);
/* The index among the words of the option's `argument`, "a|b|c"; the first is the default. */
int cli_choice(Cli *cli, const char *name);
/* Reads "AxB", or "A" for both. Leaves the pair alone if the option was not given. */
void cli_pair(Cli *cli, const char *name, int pair[2]);

/* Returns MATHULL_MISUSED. */
mathull_code cli_complain(Cli *cli, const char *format, ...) __attribute__((format(printf, 2, 3)));

static inline bool cli_is_wrong(const Cli *cli)
{
    return cli->complaint[0];
}

mathull_selection cli_selection(Cli *cli);
mathull_output cli_output(const Cli *cli);

/* Opens the operands as one image, unless the command line is wrong. */
mathull_code cli_open_image(Cli *cli, mathull_image **image);

/* The closing line, to which time and ranks are added. Printed by rank 0, unless --quiet. */
void cli_summary(Cli *cli, const char *format, ...) __attribute__((format(printf, 2, 3)));

static inline const char *cli_plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
