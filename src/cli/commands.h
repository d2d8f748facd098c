/* The commands, and the parts of the command line that only main.c uses. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/cli.h"

extern const Command figures_command, metrics_command, sieve_command, mat_command, union_command,
    hull_command, separable_command, edit_command, info_command, synth_command, probe_command;

/* The first is the default. */
enum { COMMAND_COUNT = 11 };
extern const Command *const commands[COMMAND_COUNT];

typedef struct {
    const char *title;
    const Option *options; /* NULL if the command has none of this group */
} OptionGroup;

enum { OPTION_GROUP_COUNT = 5 };
void cli_option_groups(const Command *command, OptionGroup groups[OPTION_GROUP_COUNT]);

/* Fills in the command, options and operands, or the complaint. Reuses argv for the operands. */
void cli_parse(Cli *cli, int argc, char **argv);
mathull_context_options cli_context_options(Cli *cli);

/* cli_open_image for files other than the operands. */
mathull_code cli_open_files(Cli *cli, const char *const *paths, int count, mathull_image **image);

void help_print(const Command *command);
/* The commands, or one command's options, one to a line for a shell's completion. */
void help_print_words(const Command *command);

/* Standard error. The callbacks' `user` is the Cli. */
double console_clock(void);
void console_say(Cli *cli, const char *text);
void console_notice(void *user, const char *text);
void console_progress(void *user, const char *phase, double fraction);

#endif
