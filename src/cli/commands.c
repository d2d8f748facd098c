/* The table of commands. */
#include "cli/commands.h"

const Command *const commands[COMMAND_COUNT] = {
    &figures_command, &metrics_command, &sieve_command,     &mat_command,
    &union_command,   &hull_command,    &separable_command, &edit_command,
    &info_command,    &synth_command,   &probe_command};
