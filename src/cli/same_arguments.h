/* Ranks that were given different arguments would mix their jobs into one wrong result. */
#ifndef CLI_SAME_ARGUMENTS_H
#define CLI_SAME_ARGUMENTS_H

#include "cli/cli.h"

/* Collective. Complains on every rank, of the first difference. The program's path may differ. */
void cli_require_same_arguments(Cli *cli, int argc, char **argv);

#endif
