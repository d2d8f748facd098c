/* mathull edit */
#include "cli/cli.h"

#include <mathull/edit.h>

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static int64_t read_line(void *user, char *line, size_t room)
{
    (void)user;
    size_t length = 0;
    int c = 0;
    while ((c = getc_unlocked(stdin)) != EOF && c != '\n')
        if (length < room)
            line[length++] = (char)c;
    if (ferror(stdin))
        return -1;
    errno = 0;
    return c == EOF && length == 0 ? -1 : (int64_t)length;
}

/* Flushed, since another program may be waiting for it. */
static bool print_answer(void *user, const char *text)
{
    (void)user;
    return puts(text) != EOF && fflush(stdout) == 0;
}

static void print_refusal(void *user, int64_t line, const char *reason)
{
    (void)user;
    fprintf(stderr, "mathull: line %" PRId64 ": %s\n", line, reason);
}

static mathull_code run_edit(Cli *cli)
{
    mathull_points points = {.size = sizeof points,
                             .path = cli->operand_count ? cli->operands[0] : NULL};
    if (points.path && (strcmp(points.path, "-") == 0 || strcmp(points.path, "/dev/stdin") == 0))
        return cli_complain(cli, "edit reads its lines from standard input, so the points to start "
                                 "with must be a file");
    mathull_dialogue dialogue = {sizeof dialogue, read_line, print_answer, print_refusal, NULL};
    mathull_edit_summary summary = {.size = sizeof summary};
    mathull_editor *editor = NULL;
    mathull_code code = mathull_editor_open(cli->context, &points, &editor);
    if (code != MATHULL_OK)
        return code;
    mathull_editor_serve(editor, &dialogue, &summary);
    code = mathull_editor_close(&editor); /* which repeats a failure */
    if (code != MATHULL_OK)
        return code;
    cli_summary(cli,
                "%" PRId64 " insert%s, %" PRId64 " delete%s, %" PRId64 " answer%s, %" PRId64
                " line%s refused",
                summary.inserts, cli_plural(summary.inserts), summary.deletes,
                cli_plural(summary.deletes), summary.questions, cli_plural(summary.questions),
                summary.refusals, cli_plural(summary.refusals));
    return summary.refusals ? MATHULL_FAILED : MATHULL_OK;
}

static void list_lines(void)
{
    puts("\nLines on standard input:\n"
         "  insert X Y    adds a point, unless it is there\n"
         "  delete X Y    removes a point; those it hid may become corners again\n"
         "  inside X Y    prints 1 for a point in or on the hull, else 0\n"
         "  report        prints the corners as X Y;X Y;... counter-clockwise from the rightmost");
}

const Command edit_command = {
    .name = "edit",
    .operands = "[POINTS.csv]",
    .summary = "A hull that is kept up to date while points are inserted and deleted.",
    .examples = "printf 'insert 0 0\\ninsert 4 0\\ninsert 2 3.5\\nreport\\n' | mathull edit\n"
                "mpirun -np 4 mathull edit points.csv < edits.txt\n",
    .most_operands = 1,
    .more_help = list_lines,
    .run = run_edit};
