/* --help, from the same tables that the parser uses. */
#include "cli/commands.h"

#include <stdio.h>
#include <string.h>

enum { HELP_COLUMN = 26 };

static void print_indented(const char *text, int first_indent, int indent)
{
    for (int margin = first_indent; *text; margin = indent) {
        int length = (int)strcspn(text, "\n");
        printf("%*s%.*s\n", margin, "", length, text);
        text += length + (text[length] == '\n');
    }
}

static void print_option(const Option *option)
{
    int used = printf("  --%s%s%s", option->name, option->argument ? " " : "",
                      option->argument ? option->argument : "");
    if (used >= HELP_COLUMN - 1) {
        putchar('\n');
        used = 0;
    }
    print_indented(option->help, HELP_COLUMN - used, HELP_COLUMN);
}

static void print_commands(void)
{
    puts("\nOther commands, each with its own --help:");
    for (int i = 1; i < COMMAND_COUNT; i++)
        printf("  %-12s%s\n", commands[i]->name, commands[i]->summary);
}

void help_print(const Command *command)
{
    bool is_default = command == commands[0];
    printf("Usage: [mpirun -np N] mathull %s%s%s %s%s[options]\n\n%s\n", is_default ? "[" : "",
           command->name, is_default ? "]" : "", command->operands, *command->operands ? " " : "",
           command->summary);
    puts("\nExamples:");
    print_indented(command->examples, 2, 2);
    if (is_default)
        print_commands();
    OptionGroup groups[OPTION_GROUP_COUNT];
    cli_option_groups(command, groups);
    for (int i = 0; i < OPTION_GROUP_COUNT; i++) {
        if (groups[i].options)
            printf("\n%s:\n", groups[i].title);
        for (const Option *option = groups[i].options; option && option->name; option++)
            if (option->help)
                print_option(option);
    }
    if (command->more_help)
        command->more_help();
    puts("\nOf choices written a|b, the first is the default unless another is named.\n"
         "Exit status: 0 done, 1 the input or the machine failed, 2 the command line is wrong.");
}

void help_print_words(const Command *command)
{
    for (int i = 0; i < COMMAND_COUNT; i++)
        puts(commands[i]->name);
    OptionGroup groups[OPTION_GROUP_COUNT];
    cli_option_groups(command, groups);
    for (int i = 0; i < OPTION_GROUP_COUNT; i++)
        for (const Option *option = groups[i].options; option && option->name; option++)
            if (option->help)
                printf("--%s %s\n", option->name, option->argument ? option->argument : "");
}
