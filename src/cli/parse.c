/* From argv to a command, its options and its operands. */
#include "cli/commands.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Also finds the nearest name, in case there is no such option. */
static const Option *find_option(const Command *command, const char *name, const char **nearest)
{
    OptionGroup groups[OPTION_GROUP_COUNT];
    cli_option_groups(command, groups);
    for (int i = 0; i < OPTION_GROUP_COUNT; i++)
        for (const Option *option = groups[i].options; option && option->name; option++) {
            if (strcmp(option->name, name) == 0)
                return option;
            *nearest = mathull_nearer_name(name, *nearest, option->name);
        }
    return NULL;
}

static void record_option(Cli *cli, const Option *option, const char *value)
{
    const char *dots = option->argument ? strstr(option->argument, "...") : NULL;
    bool may_repeat = dots && dots[-1] != ','; /* "A,B,..." is one value */
    const char *earlier = may_repeat ? NULL : cli_text(cli, option->name);
    if (earlier && strcmp(earlier, value) != 0)
        cli_complain(cli, "--%s is given twice, as '%s' and '%s'", option->name, earlier, value);
    if (!earlier && cli->given_count == CLI_MOST_OPTIONS) {
        cli_complain(cli, "there are more than %d options", CLI_MOST_OPTIONS);
    } else if (!earlier) {
        cli->given[cli->given_count].option = option;
        cli->given[cli->given_count++].value = value;
    }
}

static void spell_out(const char *word, char *name, size_t size)
{
    static const char *const short_forms[][2] = {{"-o", "output"}, {"-q", "quiet"}, {"-h", "help"}};
    const char *start = word + 1 + (word[1] == '-');
    snprintf(name, size, "%.*s", (int)strcspn(start, "="), start);
    for (size_t i = 0; i < sizeof short_forms / sizeof *short_forms; i++)
        if (strcmp(name, short_forms[i][0] + 1) == 0)
            snprintf(name, size, "%s", short_forms[i][1]);
}

/* Returns how many words the option took. */
static int parse_option(Cli *cli, const char *word, const char *following)
{
    char name[64];
    spell_out(word, name, sizeof name);
    const char *nearest = NULL;
    const Option *option = find_option(cli->command, name, &nearest);
    const char *equals = strchr(word, '=');
    if (!option && nearest) {
        cli_complain(cli, "unknown option '%s'; did you mean --%s?", word, nearest);
    } else if (!option) {
        cli_complain(cli, "unknown option '%s'; see 'mathull %s --help'", word, cli->command->name);
    } else if (!option->argument && equals) {
        cli_complain(cli, "--%s takes no value", name);
    } else if (!option->argument || equals) {
        record_option(cli, option, equals ? equals + 1 : "");
    } else if (!following || strncmp(following, "--", 2) == 0) {
        cli_complain(cli, "--%s needs a value: %s", name, option->argument);
    } else {
        record_option(cli, option, following);
        return 2;
    }
    return 1;
}

/* A first word that is neither a command nor a file, but resembles a command, is a slip. */
static const Command *find_command(Cli *cli, const char *word)
{
    const char *nearest = NULL;
    for (int i = 0; i < COMMAND_COUNT; i++) {
        if (strcmp(commands[i]->name, word) == 0)
            return commands[i];
        nearest = mathull_nearer_name(word, nearest, commands[i]->name);
    }
    if (nearest && !strpbrk(word, "./-@") && access(word, F_OK) != 0)
        cli_complain(cli, "'%s' is no command or file; did you mean %s?", word, nearest);
    return NULL;
}

static void check_operands(Cli *cli)
{
    const Command *command = cli->command;
    if (cli_flag(cli, "help") || cli_flag(cli, "version") || cli_flag(cli, "list-words"))
        return;
    if (cli->operand_count < command->least_operands)
        cli_complain(cli, "%s needs %s; see 'mathull %s --help'", command->name, command->operands,
                     command->name);
    else if (cli->operand_count > command->most_operands)
        cli_complain(cli, "%s does not know what to do with '%s'", command->name,
                     cli->operands[command->most_operands]);
}

void cli_parse(Cli *cli, int argc, char **argv)
{
    static char help[] = "--help";
    if (argc > 1 && strcmp(argv[1], "help") == 0 && access(argv[1], F_OK) != 0) {
        argv[1] = argc > 2 ? argv[2] : help; /* "help mat" is "mat --help" */
        argv[argc > 2 ? 2 : 1] = help;
    }
    const Command *named = argc > 1 ? find_command(cli, argv[1]) : NULL;
    cli->command = named ? named : commands[0];
    cli->operands = (const char **)argv + 1;
    bool options_ended = false;
    for (int i = named ? 2 : 1; i < argc;) {
        if (options_ended || argv[i][0] != '-' || !argv[i][1]) {
            cli->operands[cli->operand_count++] = argv[i++];
        } else if (strcmp(argv[i], "--") == 0) {
            options_ended = true;
            i++;
        } else {
            i += parse_option(cli, argv[i], i + 1 < argc ? argv[i + 1] : NULL);
        }
    }
    check_operands(cli);
}
