#include "cli/same_arguments.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { SHOWN_LENGTH = 150 };

typedef struct {
    uint64_t hash;
    char shown[SHOWN_LENGTH + sizeof "'...'"];
} Argument;

/* FNV-1a, with the terminator, so that "ab" "c" differs from "a" "bc". */
static uint64_t hash_words(char *const *words, int count)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (int i = 0; i < count; i++) {
        const char *at = words[i];
        do
            hash = (hash ^ (unsigned char)*at) * 0x100000001b3U;
        while (*at++);
    }
    return hash;
}

static Argument argument_of_rank(int rank, int index, int argc, char **argv)
{
    Argument argument = {.shown = "nothing"};
    if (index < argc) {
        argument.hash = hash_words(argv + index, 1);
        char text[PATH_MAX];
        snprintf(text, sizeof text, "%s", argv[index]);
        mathull_hide_secrets(text);
        snprintf(argument.shown, sizeof argument.shown, "'%.*s%s'", SHOWN_LENGTH, text,
                 strlen(text) > SHOWN_LENGTH ? "..." : "");
    }
    MPI_Bcast(&argument, sizeof argument, MPI_BYTE, rank, MPI_COMM_WORLD);
    return argument;
}

void cli_require_same_arguments(Cli *cli, int argc, char **argv)
{
    if (cli->ranks == 1)
        return;
    uint64_t own = hash_words(argv + 1, argc - 1);
    uint64_t first = own;
    MPI_Bcast(&first, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    int candidate = own == first ? INT_MAX : cli->rank;
    int other = INT_MAX;
    MPI_Allreduce(&candidate, &other, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    for (int index = 1; other != INT_MAX && !cli_is_wrong(cli); index++) {
        Argument ours = argument_of_rank(0, index, argc, argv);
        Argument theirs = argument_of_rank(other, index, argc, argv);
        if (ours.hash != theirs.hash)
            cli_complain(cli,
                         "argument %d is %s on rank 0, but %s on rank %d; give all ranks the same, "
                         "or set MATHULL_MPI=0 if each is to work alone",
                         index, ours.shown, theirs.shown, other);
    }
}
